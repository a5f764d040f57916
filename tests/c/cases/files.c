#include "cases.h"

static void show_mode(const char *path) {
	struct stat attributes;
	if (lstat(path, &attributes) < 0)
		SHOW(-1);
	else
		printf("%s: %o\n", path, attributes.st_mode);
}

static void show_directory(const char *top) {
	char path[PATH_MAX];
	printf("in [%s]\n", getcwd(path, sizeof path) + strlen(top));
}

CASE(the_working_directory_is_the_kernels) {
	char *top = getcwd(NULL, 0), small[2];
	mkdir("tmp", 0777);
	mkdir("tmp/deep", 0777);
	symlink("tmp/deep", "link");
	int start = open(".", O_RDONLY);
	SHOW(chdir("link"));
	show_directory(top);
	write_file("here", "relative");
	report(CHILD(execlp("cat", "cat", "here", (char *)NULL)));
	chdir("..");
	show_directory(top);
	SHOW(fchdir(start));
	show_directory(top);
	SHOW(access("/tmp/deep", F_OK));
	puts(realpath("link/here", NULL) + strlen(top));
	SHOW(chdir("link/here"));
	SHOW(getcwd(small, sizeof small) ? 0 : -1);
}

CASE(stat_gives_modes_owners_and_sizes) {
	struct stat by_name, by_descriptor;
	int fd = open("file", O_RDWR | O_CREAT, 0640);
	SHOW(fd);
	write(fd, "hello", 5);
	link("file", "other");
	stat("other", &by_name);
	fstat(fd, &by_descriptor);
	SHOW(by_name.st_uid == geteuid() && by_name.st_gid == getegid());
	SHOW(by_name.st_ino == by_descriptor.st_ino && by_name.st_dev == by_descriptor.st_dev);
	SHOW(by_name.st_nlink);
	SHOW(by_name.st_size);
	SHOW(chown("file", geteuid(), getegid()) + fchown(fd, -1, -1) + lchown("file", -1, getegid()));
	symlink("file", "link");
	show_mode("file");
	show_mode("link");
	show_mode("/dev/null");
	show_mode("missing");
}

CASE(chmod_and_umask_set_modes) {
	umask(027);
	SHOW(umask(077));
	int fd = creat("file", 0666);
	mkdir("directory", 0777);
	show_mode("file");
	show_mode("directory");
	umask(0);
	write_file("stream", "");
	show_mode("stream");
	SHOW(chmod("file", S_IFREG | S_ISUID | 0751));
	show_mode("file");
	SHOW(access("file", X_OK));
	SHOW(fchmod(fd, 0400));
	SHOW(access("file", X_OK));
	SHOW(fchmodat(open("directory", O_RDONLY), ".", S_ISVTX | 0777, 0));
	show_mode("directory");
	SHOW(chmod("missing", 0));
}

CASE(times_can_be_set) {
	struct stat attributes;
	write_file("file", "");
	utime("file", &(struct utimbuf){100, 200});
	utimensat(AT_FDCWD, "file", (struct timespec[]){{0, UTIME_OMIT}, {300, 123456789}}, 0);
	stat("file", &attributes);
	SHOW(attributes.st_atime);
	SHOW(attributes.st_mtime);
	SHOW(attributes.st_mtim.tv_nsec);
	futimens(open("file", O_WRONLY), NULL);
	stat("file", &attributes);
	SHOW(llabs(attributes.st_mtime - time(NULL)) < 1000);
}

CASE(dup_and_fork_share_an_offset_and_open_does_not) {
	write_file("file", "abcdefgh");
	char byte;
	int first = open("file", O_RDWR), copy = dup(first), again = open("file", 0);
	read(copy, &byte, 1);
	report(CHILD(read(first, &byte, 1)));
	SHOW(lseek(first, 0, SEEK_CUR));
	SHOW(lseek(again, 0, SEEK_CUR));
	SHOW(fcntl(first, F_SETFL, O_APPEND));
	SHOW(fcntl(copy, F_GETFL) & O_APPEND && (fcntl(copy, F_GETFL) & O_ACCMODE) == O_RDWR);
	writev(copy, (struct iovec[]){{"i", 1}, {"jk", 2}}, 2);
	pwrite(open("file", 1), "B", 1, 1);
	SHOW(pread(again, &byte, 1, 1) == 1 && byte == 'B');
	show_rest(again);
	SHOW(fcntl(first, F_DUPFD, 20));
	SHOW(dup2(20, 20));
	SHOW(dup2(21, 21));
	SHOW(write(again, "x", 1));
	SHOW(lseek(first, 5LL << 30, SEEK_SET));
}

CASE(freopen_redirects_a_child_too) {
	report(CHILD(freopen("out", "w", stdout); puts("ours"); fflush(stdout); system("echo theirs")));
	show_file("out");
}

CASE(names_are_made_moved_and_removed) {
	char target[16] = "";
	mkdir("directory", 0777);
	int directory = open("directory", O_RDONLY | O_DIRECTORY);
	close(openat(directory, "a", O_WRONLY | O_CREAT | O_EXCL, 0600));
	SHOW(openat(directory, "a", O_WRONLY | O_CREAT | O_EXCL, 0600));
	SHOW(renameat(directory, "a", AT_FDCWD, "b"));
	SHOW(symlinkat("../b", directory, "link"));
	SHOW(readlink("directory/link", target, sizeof target));
	SHOW(open("directory/link", O_RDONLY | O_NOFOLLOW));
	SHOW(truncate("directory/link", 3));
	SHOW(rmdir("directory"));
	SHOW(unlinkat(directory, "link", 0));
	SHOW(remove("directory") + remove("b"));
	SHOW(unlink("b"));
}

CASE(a_fifo_joins_two_processes) {
	umask(022);
	SHOW(mkfifo("fifo", 0666));
	SHOW(mkfifo("fifo", 0666));
	show_mode("fifo");
	SHOW(open("fifo", O_WRONLY | O_NONBLOCK));
	pid_t child = CHILD(write_file("fifo", "through"));
	show_file("fifo");
	report(child);
}

CASE(a_pipe_can_be_polled_and_need_not_block) {
	int ends[2], available;
	char byte;
	pipe2(ends, O_NONBLOCK);
	struct pollfd watched = {ends[0], POLLIN, 0};
	SHOW(read(ends[0], &byte, 1));
	SHOW(poll(&watched, 1, 1));
	write(ends[1], "abc", 3);
	SHOW(poll(&watched, 1, -1) == 1 && watched.revents == POLLIN);
	ioctl(ends[0], FIONREAD, &available);
	SHOW(available);
	SHOW(lseek(ends[0], 0, SEEK_SET));
	SHOW(isatty(ends[0]) ? 0 : -1);
}

static int lock(int fd, int command, int type, off_t start, off_t length) {
	return fcntl(fd, command, &(struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length});
}

static void show_blocker(int fd) {
	struct flock query = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
	fcntl(fd, F_GETLK, &query);
	if (query.l_type == F_UNLCK)
		puts("no lock");
	else
		printf("%s lock on %d+%d, the parent's: %d\n", query.l_type == F_RDLCK ? "read" : "write", (int)query.l_start,
		       (int)query.l_len, query.l_pid == getppid());
}

CASE(fcntl_locks_a_range_against_other_processes) {
	int fd = open("file", O_RDWR | O_CREAT, 0600);
	SHOW(lock(fd, F_SETLK, F_RDLCK, 10, 5));
	report(CHILD(show_blocker(fd); SHOW(lock(fd, F_SETLK, F_RDLCK, 10, 1)); SHOW(lock(fd, F_SETLK, F_WRLCK, 14, 0));
	             SHOW(lock(fd, F_SETLK, F_WRLCK, 15, 0))));
	pid_t waiter = CHILD(lock(fd, F_SETLKW, F_WRLCK, 0, 0); show_file("file"));
	usleep(10000);
	write(fd, "written under the lock", 22);
	lock(fd, F_SETLK, F_UNLCK, 0, 0);
	report(waiter);
	lock(fd, F_SETLK, F_WRLCK, 0, 0);
	close(dup(fd));
	report(CHILD(show_blocker(fd)));
}

CASE(lockf_and_flock_lock_too) {
	int fd = open("file", O_RDWR | O_CREAT, 0600);
	SHOW(lockf(fd, F_LOCK, 4));
	report(CHILD(show_blocker(fd); SHOW(lockf(fd, F_TEST, 0)); SHOW(lockf(fd, F_TLOCK, 0))));
	SHOW(lockf(fd, F_ULOCK, 0));
	SHOW(flock(fd, LOCK_EX));
	SHOW(flock(open("file", O_RDONLY), LOCK_SH | LOCK_NB));
}

CASE(temporary_files_are_new_and_private) {
	char file[] = "fXXXXXX", directory[] = "dXXXXXX", line[8];
	struct stat attributes;
	fstat(mkstemp(file), &attributes);
	SHOW(attributes.st_mode);
	SHOW(access(file, F_OK));
	stat(mkdtemp(directory), &attributes);
	SHOW(attributes.st_mode);
	SHOW(mkstemp((char[]){"short"}));
	FILE *stream = tmpfile();
	fputs("kept", stream);
	rewind(stream);
	puts(fgets(line, sizeof line, stream));
	fstat(fileno(stream), &attributes);
	SHOW(attributes.st_nlink);
}

CASE(statvfs_tells_of_free_space) {
	struct statvfs space;
	SHOW(statvfs(".", &space));
	SHOW(space.f_bavail > 0 && space.f_bavail <= space.f_blocks && space.f_frsize >= 512 && !(space.f_flag & ST_RDONLY));
	SHOW(statvfs("missing", &space));
}

CASE(warn_starts_with_the_programs_name) {
	dup2(1, 2);
	open("missing", O_RDONLY);
	warn("cannot open %s", "missing");
	warnx("%d", 2);
}
