/** What the bundled userland tells its engine directly. It is no system call, and never suspends. */

/** Does not return if the machine has not that much memory left. */
export declare function heap_reaches(end: usize): void;
