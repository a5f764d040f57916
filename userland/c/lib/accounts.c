/* /etc/passwd and /etc/group, where each line is a record of fields between colons. */
#include "internal.h"
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>

#define PASSWD_FILE "/etc/passwd"
#define GROUP_FILE "/etc/group"
/* Both files have a name first, and its number third. */
enum { NAME, PASSWORD, ID };
enum { USER_GROUP = ID + 1, USER_GECOS, USER_HOME, USER_SHELL, USER_FIELDS };
enum { GROUP_MEMBERS = ID + 1, GROUP_FIELDS };

/* A line that has been split in place. */
struct record {
	char *line;
	size_t size;
	size_t count;
	char *fields[USER_FIELDS];
};

/* Passes over a line with too few fields. Returns ENOENT at the end, or ERANGE if a line does not fit. */
static int read_record(FILE *file, struct record *record) {
	while (fgets(record->line, record->size, file)) {
		char *rest = record->line;
		if (!strchr(rest, '\n') && !feof(file))
			return ERANGE;
		rest[strcspn(rest, "\r\n")] = '\0';
		size_t found = 0;
		while (rest && found < record->count)
			record->fields[found++] = strsep(&rest, ":");
		if (found == record->count)
			return 0;
	}
	return ENOENT;
}

static id_t number_in(const struct record *record, int field) { return strtoul(record->fields[field], NULL, 10); }

/* By name, or with no name by number. Returns an errno. */
static int find_record(const char *path, const char *name, id_t id, struct record *record) {
	FILE *file = fopen(path, "r");
	if (!file)
		return errno;
	int error;
	do
		error = read_record(file, record);
	while (!error && (name ? strcmp(record->fields[NAME], name) != 0 : number_in(record, ID) != id));
	fclose(file);
	return error;
}

/* For getpwent and getgrent, which keep their file open. */
static int next_record(const char *path, FILE **file, struct record *record) {
	if (!*file)
		*file = fopen(path, "r");
	return *file ? read_record(*file, record) : errno;
}

static void end_records(FILE **file) {
	if (*file)
		fclose(*file);
	*file = NULL;
}

static struct passwd *to_user(const struct record *record, struct passwd *user) {
	char *const *field = record->fields;
	*user = (struct passwd){field[NAME],       field[PASSWORD],  number_in(record, ID), number_in(record, USER_GROUP),
	                        field[USER_GECOS], field[USER_HOME], field[USER_SHELL]};
	return user;
}

/* It is no error if there is no such user. */
static int find_user(const char *name, uid_t uid, struct passwd *user, struct record record, struct passwd **found) {
	int error = find_record(PASSWD_FILE, name, uid, &record);
	*found = error ? NULL : to_user(&record, user);
	return error == ENOENT ? 0 : error;
}

LIBC int getpwuid_r(uid_t uid, struct passwd *user, char *line, size_t size, struct passwd **found) {
	return find_user(NULL, uid, user, (struct record){line, size, USER_FIELDS, {0}}, found);
}

LIBC int getpwnam_r(const char *name, struct passwd *user, char *line, size_t size, struct passwd **found) {
	return find_user(name, 0, user, (struct record){line, size, USER_FIELDS, {0}}, found);
}

/* The other functions return what their next call overwrites. */
static char user_line[LINE_MAX], group_line[LINE_MAX];
static struct record user_record = {user_line, LINE_MAX, USER_FIELDS, {0}};
static struct record group_record = {group_line, LINE_MAX, GROUP_FIELDS, {0}};
static FILE *users, *groups;

static struct passwd *user_unless(int error) {
	static struct passwd user;
	return error ? NULL : to_user(&user_record, &user);
}

LIBC struct passwd *getpwuid(uid_t uid) { return user_unless(find_record(PASSWD_FILE, NULL, uid, &user_record)); }

LIBC struct passwd *getpwnam(const char *name) {
	return user_unless(find_record(PASSWD_FILE, name, 0, &user_record));
}

LIBC struct passwd *getpwent(void) { return user_unless(next_record(PASSWD_FILE, &users, &user_record)); }

LIBC void setpwent(void) { end_records(&users); }

LIBC void endpwent(void) { end_records(&users); }

static struct group *group_unless(int error) {
	// A member takes at least a letter and a comma.
	static char *members[LINE_MAX / 2 + 1];
	static struct group group;
	if (error)
		return NULL;
	char *rest, **member = members;
	for (char *list = group_record.fields[GROUP_MEMBERS]; (*member = strtok_r(list, ",", &rest)); list = NULL)
		member++;
	group = (struct group){group_record.fields[NAME], group_record.fields[PASSWORD], number_in(&group_record, ID), members};
	return &group;
}

LIBC struct group *getgrgid(gid_t gid) { return group_unless(find_record(GROUP_FILE, NULL, gid, &group_record)); }

LIBC struct group *getgrnam(const char *name) {
	return group_unless(find_record(GROUP_FILE, name, 0, &group_record));
}

LIBC struct group *getgrent(void) { return group_unless(next_record(GROUP_FILE, &groups, &group_record)); }

LIBC void setgrent(void) { end_records(&groups); }

LIBC void endgrent(void) { end_records(&groups); }
