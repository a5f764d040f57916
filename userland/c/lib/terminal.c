/* Terminals. Each function is an ioctl or two. */
#include "internal.h"
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

SAME_OFFSET(struct termios, c_oflag, KWASI_TermiosField_OutputFlags);
SAME_OFFSET(struct termios, c_cflag, KWASI_TermiosField_ControlFlags);
SAME_OFFSET(struct termios, c_lflag, KWASI_TermiosField_LocalFlags);
SAME_OFFSET(struct termios, c_cc, KWASI_TermiosField_Characters);
SAME_SIZE(struct termios, KWASI_TermiosField_SIZEOF);
SAME_OFFSET(struct winsize, ws_col, KWASI_WinsizeField_Columns);
SAME_SIZE(struct winsize, KWASI_WinsizeField_SIZEOF);

LIBC int ioctl(int fd, int request, ...) {
	va_list rest;
	va_start(rest, request);
	void *argument = request == TIOCSCTTY ? NULL : va_arg(rest, void *);
	va_end(rest);
	return check(sys_ioctl(fd, request, argument));
}

LIBC int tcgetattr(int fd, struct termios *settings) { return ioctl(fd, TIOCGETA, settings); }

/* Output is processed as it is written, so there is never any for new settings to wait for. */
LIBC int tcsetattr(int fd, int when, const struct termios *settings) {
	if (when != TCSANOW && when != TCSADRAIN && when != TCSAFLUSH)
		return fail(EINVAL);
	return ioctl(fd, when == TCSAFLUSH ? TIOCSETAF : TIOCSETA, settings);
}

/* stdio uses this name. */
int __isatty(int fd) { return tcgetattr(fd, &(struct termios){0}) == 0; }

LIBC int isatty(int fd) { return __isatty(fd); }

LIBC int tcdrain(int fd) { return __isatty(fd) ? 0 : -1; }

/* What has been written is as good as sent, so only input can be discarded. */
LIBC int tcflush(int fd, int queue) {
	struct termios settings;
	if (tcgetattr(fd, &settings) < 0)
		return -1;
	if (queue == TCIFLUSH || queue == TCIOFLUSH)
		return tcsetattr(fd, TCSAFLUSH, &settings);
	return queue == TCOFLUSH ? 0 : fail(EINVAL);
}

LIBC void cfmakeraw(struct termios *settings) {
	settings->c_iflag &= ~(IGNBRK | BRKINT | PARMRK | ISTRIP | INLCR | IGNCR | ICRNL | IXON);
	settings->c_oflag &= ~OPOST;
	settings->c_cflag = (settings->c_cflag & ~(CSIZE | PARENB)) | CS8;
	settings->c_lflag &= ~(ECHO | ECHONL | ICANON | ISIG | IEXTEN);
	settings->c_cc[VMIN] = 1;
	settings->c_cc[VTIME] = 0;
}

/* Both directions have the same speed. */
LIBC speed_t cfgetospeed(const struct termios *settings) { return settings->c_cflag & CBAUD; }

LIBC speed_t cfgetispeed(const struct termios *settings) { return cfgetospeed(settings); }

LIBC int cfsetospeed(struct termios *settings, speed_t speed) {
	if (speed & ~CBAUD)
		return fail(EINVAL);
	settings->c_cflag = (settings->c_cflag & ~CBAUD) | speed;
	return 0;
}

LIBC int cfsetispeed(struct termios *settings, speed_t speed) { return speed ? cfsetospeed(settings, speed) : 0; }

LIBC pid_t tcgetpgrp(int fd) {
	pid_t group;
	return ioctl(fd, TIOCGPGRP, &group) < 0 ? -1 : group;
}

LIBC int tcsetpgrp(int fd, pid_t group) { return ioctl(fd, TIOCSPGRP, &group); }

/* Either side of a pseudo-terminal gives the name of its slave. */
LIBC int ttyname_r(int fd, char *name, size_t size) {
	int number = 0;
	int error = sys_ioctl(fd, TIOCGPTN, &number);
	if (error)
		return error;
	return (size_t)snprintf(name, size, "/dev/pts/%d", number) < size ? 0 : ERANGE;
}

LIBC char *ttyname(int fd) {
	static char name[TTY_NAME_MAX];
	return check(ttyname_r(fd, name, sizeof name)) ? NULL : name;
}

LIBC char *ctermid(char *name) { return name ? strcpy(name, "/dev/tty") : "/dev/tty"; }

LIBC int posix_openpt(int flags) { return open("/dev/ptmx", flags); }

LIBC char *ptsname(int master) { return ttyname(master); }

/* A slave is its opener's, and unlocked, from the start. All that is left is to check the descriptor. */
LIBC int grantpt(int master) { return ioctl(master, TIOCGPTN, &(int){0}); }

LIBC int unlockpt(int master) { return grantpt(master); }
