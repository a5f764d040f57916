/* What Linux cannot vouch for: calls that it lacks, and limits that it does not have. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <kwasi/syscalls.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

static void names(const char *path) {
	char name[256];
	int fd = open(path, O_RDONLY), length;
	while ((length = getdirentry(fd, name, sizeof name)) > 0)
		printf("<%.*s>", length, name);
	printf(" %s\n", length == 0 ? "end" : strerror(errno));
}

static void long_listing(const char *path) {
	_Alignas(struct dirstat) char buffer[256];
	int fd = open(path, O_RDONLY);
	for (int used; (used = dirread(fd, buffer, sizeof buffer)) > 0;)
		for (char *at = buffer; at < buffer + used; at += ((struct dirstat *)at)->ds_reclen) {
			struct dirstat *entry = (struct dirstat *)at;
			const struct kstat *attributes = &entry->ds_stat;
			if (entry->ds_name[0] != '.')
				printf("%.*s %llu %x %u %lld\n", entry->ds_namlen, entry->ds_name, attributes->ks_ino,
				       attributes->ks_mode, attributes->ks_uid, attributes->ks_size);
		}
}

static void identity(void) {
	struct utsname system;
	uname(&system);
	printf("%s %s %s %s %s\n", getlogin(), getpwuid(geteuid())->pw_name, getgrgid(getgid())->gr_name, system.sysname,
	       system.nodename);
}

static void become_user(void) {
	struct passwd *user = getpwnam("user");
	chown("given", user->pw_uid, user->pw_gid);
	setgid(user->pw_gid);
	setuid(user->pw_uid);
	identity();
	printf("%s\n", setuid(0) == 0 ? "root again" : strerror(errno));
}

static void impossible_mappings(void) {
	if (mmap(NULL, 1, PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) == MAP_FAILED)
		perror("shared");
	if (mmap(NULL, 1, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED)
		perror("fixed");
}

static void raw_call(void) {
	uint32_t moved;
	printf("%d\n", sys_write(99, "x", 1, &moved) == EBADF);
}

int main(int argc, char **argv) {
	if (strcmp(argv[1], "names") == 0)
		names(argv[2]);
	else if (strcmp(argv[1], "long") == 0)
		long_listing(argv[2]);
	else if (strcmp(argv[1], "identity") == 0)
		identity();
	else if (strcmp(argv[1], "become") == 0)
		become_user();
	else if (strcmp(argv[1], "map") == 0)
		impossible_mappings();
	else if (strcmp(argv[1], "raw") == 0)
		raw_call();
}
