/** What the bundled userland tells its engine directly. It is no system call, and never suspends. */

/** Does not return if the machine has not that much memory left. */
export declare function heap_reaches(end: usize): void;

/** Does not return if the command has reached its time limit. */
export declare function check_time_limit(): void;
