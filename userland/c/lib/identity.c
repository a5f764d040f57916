/* Who a process is. */
#include "internal.h"
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <unistd.h>

/* As an argument of setresuid or setresgid. */
#define KEEP (-1)

/* `field` is an offset in the record of getids. */
static int32_t own(int field) {
	int32_t ids[KWASI_IdField_SIZEOF / sizeof(int32_t)];
	sys_getids(ids);
	return ids[field / sizeof(int32_t)];
}

LIBC pid_t getpid(void) { return own(KWASI_IdField_Pid); }
LIBC pid_t getppid(void) { return own(KWASI_IdField_ParentPid); }
LIBC uid_t getuid(void) { return own(KWASI_IdField_RealUid); }
LIBC uid_t geteuid(void) { return own(KWASI_IdField_EffectiveUid); }
LIBC gid_t getgid(void) { return own(KWASI_IdField_RealGid); }
LIBC gid_t getegid(void) { return own(KWASI_IdField_EffectiveGid); }

/* Root changes all three ids, for good. Anybody else changes only the effective one. */
LIBC int setuid(uid_t uid) { return geteuid() == 0 ? check(sys_setresuid(uid, uid, uid)) : seteuid(uid); }
LIBC int setgid(gid_t gid) { return geteuid() == 0 ? check(sys_setresgid(gid, gid, gid)) : setegid(gid); }

LIBC int seteuid(uid_t uid) { return check(sys_setresuid(KEEP, uid, KEEP)); }
LIBC int setegid(gid_t gid) { return check(sys_setresgid(KEEP, gid, KEEP)); }

/* The saved id follows the effective one, unless the process is only going back to its real id for a while. */
static int saved_after(int real, int effective, int old_real, int old_effective) {
	if (real == KEEP && (effective == KEEP || effective == old_real))
		return KEEP;
	return effective == KEEP ? old_effective : effective;
}

LIBC int setreuid(uid_t real, uid_t effective) {
	return check(sys_setresuid(real, effective, saved_after(real, effective, getuid(), geteuid())));
}

LIBC int setregid(gid_t real, gid_t effective) {
	return check(sys_setresgid(real, effective, saved_after(real, effective, getgid(), getegid())));
}

/* With no room, it only counts them. */
LIBC int getgroups(int room, gid_t groups[]) {
	gid_t all[NGROUPS_MAX] = {0};
	uint32_t count;
	if (room < 0)
		return fail(EINVAL);
	return counted(sys_getgroups(room ? groups : all, room ? room * sizeof(gid_t) : sizeof all, &count), &count);
}

LIBC int setgroups(size_t count, const gid_t *groups) {
	return check(sys_setgroups(groups, count * sizeof(gid_t)));
}

/* There is no record of logins, so this is the name of the real user. */
LIBC char *getlogin(void) {
	static char line[LINE_MAX];
	struct passwd entry, *found;
	return getpwuid_r(getuid(), &entry, line, sizeof line, &found) == 0 && found ? found->pw_name : NULL;
}
