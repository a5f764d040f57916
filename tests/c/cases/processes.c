#include "cases.h"

CASE(fork_copies_the_stack_the_heap_and_globals) {
	static int global = 1;
	int local = 2, *heap = malloc(3 << 20);
	heap[700000] = 3;
	pid_t parent = getpid();
	report(CHILD(global++, local++, heap[700000]++; printf("%d %d %d\n", global, local, heap[700000]);
	             SHOW(getppid() == parent); SHOW(getpid() != parent); exit(7)));
	printf("%d %d %d\n", global, local, heap[700000]);
}

CASE(fork_copies_what_stdio_has_yet_to_write) {
	printf("before\n");
	if (fork() == 0)
		exit(0);
	wait(NULL);
}

static double descend(int depth, double carried) {
	if (depth > 0)
		return descend(depth - 1, carried + 0.5) + depth;
	return fork() == 0 ? -carried : (wait(NULL), carried);
}

CASE(fork_returns_twice_through_a_deep_recursion) { printf("%.1f\n", descend(2000, 0)); }

CASE(three_forks_make_eight_processes) {
	int ends[2];
	pipe(ends);
	pid_t first = getpid();
	for (int i = 0; i < 3; i++)
		fork();
	write(ends[1], "x", 1);
	close(ends[1]);
	if (getpid() != first)
		_exit(0);
	show_rest(ends[0]);
}

CASE(three_hundred_children_are_alive_at_once) {
	int ends[2], status, total = 0;
	pipe(ends);
	for (int i = 0; i < 300; i++)
		CHILD(close(ends[1]); read(ends[0], &status, 1); exit(i % 7));
	close(ends[1]);
	while (wait(&status) > 0)
		total += WEXITSTATUS(status);
	SHOW(total);
}

CASE(a_child_that_spins_is_killed) {
	int ends[2];
	char byte;
	pipe(ends);
	pid_t child = CHILD(write(ends[1], "", 1); for (volatile unsigned n = 0;; n++));
	read(ends[0], &byte, 1);
	usleep(20000);
	SHOW(waitpid(child, NULL, WNOHANG));
	SHOW(kill(child, SIGKILL));
	report(child);
	SHOW(kill(child, 0));
}

CASE(waitpid_tells_of_stops_and_continues) {
	int status;
	SHOW(wait(&status));
	pid_t child = CHILD(for (;;) pause());
	kill(child, SIGSTOP);
	report(child);
	kill(child, SIGCONT);
	waitpid(child, &status, WCONTINUED);
	show_status(status);
	kill(child, SIGTERM);
	struct rusage usage;
	SHOW(wait3(&status, 0, &usage) == child);
	show_status(status);
}

CASE(vfork_makes_a_child_whose_status_is_one_byte) {
	pid_t child = vfork();
	if (child == 0)
		_exit(300);
	report(child);
}

CASE(each_exec_passes_arguments_and_an_environment) {
	char *arguments[] = {"x", "echo", "a b", "", NULL}, *environment[] = {"WORD=given", NULL};
	setenv("WORD", "inherited", 1);
	symlink(self, "found");
	setenv("PATH", "/nowhere::/bin", 1);
	report(CHILD(execl(self, "x", "echo", "l", (char *)NULL)));
	report(CHILD(execle(self, "x", "echo", "le", (char *)NULL, environment)));
	report(CHILD(execlp("found", "x", "echo", "lp", (char *)NULL)));
	report(CHILD(execv(self, arguments)));
	report(CHILD(execve(self, arguments, environment)));
	report(CHILD(execvp("found", arguments)));
	report(CHILD(execvpe("found", arguments, environment)));
	report(CHILD(fexecve(open(self, O_RDONLY), arguments, environment)));
	report(CHILD(execlp("sh", "sh", "-c", "echo $WORD; exit 3", (char *)NULL)));
}

CASE(a_failed_exec_says_why) {
	write_file("commands", "echo \"run by the shell: $1\"\n");
	SHOW(execl("missing", "x", (char *)NULL));
	SHOW(execlp("missing", "x", (char *)NULL));
	SHOW(execl("commands", "x", (char *)NULL));
	setenv("PATH", ".:/bin", 1);
	SHOW(execlp("commands", "x", (char *)NULL));
	chmod("commands", 0755);
	SHOW(execl("commands", "x", (char *)NULL));
	report(CHILD(execlp("commands", "x", "yes", (char *)NULL)));
}

CASE(exec_closes_only_the_descriptors_marked_for_it) {
	dup2(open("/dev/null", O_WRONLY), 7);
	dup3(7, 8, O_CLOEXEC);
	SHOW(fcntl(7, F_GETFD));
	SHOW(fcntl(8, F_GETFD));
	report(CHILD(execl("/bin/sh", "sh", "-c", "exec 2>&-; for n in 7 8; do (: >&$n) && echo $n; done; :", (char *)NULL)));
}

CASE(pipe_and_dup2_make_a_pipeline) {
	int ends[2];
	pipe(ends);
	pid_t writer = CHILD(close(1); dup(ends[1]); execlp("printf", "printf", "b\\nc\\na\\n", (char *)NULL));
	close(ends[1]);
	report(CHILD(dup2(ends[0], 0); execlp("sort", "sort", (char *)NULL)));
	report(writer);
}

CASE(system_returns_the_status_of_a_command) {
	fflush(stdout);
	show_status(system("echo hello | tr a-z A-Z; exit 5"));
	show_status(system("kill -TERM $$"));
	show_status(system("no-such-command 2>/dev/null"));
	show_status(system("kill -INT $PPID"));
	SHOW(system(NULL) != 0);
}

CASE(popen_reads_from_and_writes_to_commands) {
	char line[64];
	FILE *from = popen("echo one; echo two; exit 2", "r");
	while (fgets(line, sizeof line, from))
		printf("read %s", line);
	show_status(pclose(from));
	FILE *first = popen("sort >first", "w"), *second = popen("cat >second", "w");
	fputs("z\ny\n", first);
	fputs("kept", second);
	show_status(pclose(first));
	show_status(pclose(second));
	show_file("first");
	show_file("second");
	SHOW(popen(":", "x") ? 0 : -1);
}

CASE(groups_and_sessions_follow_setpgid_and_setsid) {
	report(CHILD(SHOW(getpgrp() == getpgid(getppid())); SHOW(setpgid(0, 0)); SHOW(getpgrp() == getpid());
	             SHOW(setsid())));
	report(CHILD(SHOW(setsid() == getpid()); SHOW(getsid(0) == getpid())));
	pid_t child = CHILD(for (;;) pause());
	setpgid(child, child);
	SHOW(killpg(child, SIGHUP));
	report(child);
}

CASE(limits_and_priorities_are_kept_and_enforced) {
	struct rlimit limit = {5, 5};
	SHOW(setrlimit(RLIMIT_NOFILE, &limit));
	SHOW(sysconf(_SC_OPEN_MAX));
	for (int i = 0; i < 3; i++)
		SHOW(dup(0));
	close(3);
	limit = (struct rlimit){4, RLIM_INFINITY};
	setrlimit(RLIMIT_FSIZE, &limit);
	signal(SIGXFSZ, SIG_IGN);
	int fd = creat("file", 0644);
	SHOW(write(fd, "123456", 6));
	SHOW(write(fd, "7", 1));
	SHOW(setpriority(PRIO_PROCESS, 0, 18));
	SHOW(nice(5));
}

CASE(processor_time_passes_while_a_child_works) {
	report(CHILD(while (clock() < CLOCKS_PER_SEC / 20);));
	struct rusage usage;
	struct tms ticks;
	getrusage(RUSAGE_CHILDREN, &usage);
	times(&ticks);
	SHOW(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec > 0 || usage.ru_utime.tv_usec + usage.ru_stime.tv_usec > 40000);
	SHOW(ticks.tms_cutime + ticks.tms_cstime >= sysconf(_SC_CLK_TCK) / 50);
}

CASE(the_user_and_the_group_have_entries) {
	struct passwd *user = getpwuid(0);
	printf("%s %d %d %s\n", user->pw_name, user->pw_uid, user->pw_gid, user->pw_dir);
	SHOW(getpwnam("root")->pw_uid);
	SHOW(getpwuid(getuid())->pw_uid == getuid());
	SHOW(getpwnam("no such user") == NULL);
	puts(getgrgid(0)->gr_name);
	SHOW(getgrnam("root")->gr_gid);
	puts(getpwent()->pw_name);
	setpwent();
	puts(getpwent()->pw_name);
	puts(getgrent()->gr_name);
	struct passwd entry, *found;
	char line[1024];
	SHOW(getpwuid_r(0, &entry, line, 4, &found) == ERANGE);
	SHOW(getpwnam_r("root", &entry, line, sizeof line, &found));
	SHOW(found == &entry);
	SHOW(setuid(getuid()) + seteuid(getuid()) + setreuid(-1, getuid()) + setegid(getgid()));
	SHOW(getgroups(0, NULL) >= 0);
}

CASE(sbrk_moves_the_break_by_any_amount) {
	char *start = sbrk(0);
	int same = sbrk(10) == start;
	char *second = sbrk(200000);
	memset(second, 1, 200000);
	sbrk(-200000);
	char *end = sbrk(0);
	SHOW(same);
	SHOW(second - start);
	SHOW(end - start);
}
