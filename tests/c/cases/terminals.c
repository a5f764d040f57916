#include "cases.h"

static int master, slave;

static void open_terminal(void) {
	master = posix_openpt(O_RDWR | O_NOCTTY);
	SHOW(grantpt(master) + unlockpt(master));
	slave = open(ptsname(master), O_RDWR | O_NOCTTY);
}

/* Reads until it has `count` bytes, and prints them with control characters as numbers. */
static void show_next(int fd, int count) {
	for (char byte; count > 0 && read(fd, &byte, 1) == 1; count--)
		printf(byte < ' ' ? "\\%d" : "%c", byte);
	printf("\n");
}

CASE(a_terminal_edits_and_echoes_lines) {
	open_terminal();
	struct termios settings;
	SHOW(isatty(slave));
	SHOW(strcmp(ttyname(slave), ptsname(master)));
	SHOW(tcgetattr(slave, &settings));
	SHOW((settings.c_lflag & (ICANON | ECHO | ISIG)) == (ICANON | ECHO | ISIG));
	SHOW(settings.c_cc[VINTR]);
	write(master, "ab\177c\r", 5);
	show_next(slave, 3);
	show_next(master, 8);
	SHOW(tcgetattr(open("/dev/null", O_RDONLY), &settings));
}

CASE(a_raw_terminal_passes_each_byte_at_once) {
	open_terminal();
	struct termios settings;
	tcgetattr(slave, &settings);
	cfmakeraw(&settings);
	cfsetospeed(&settings, B9600);
	SHOW(tcsetattr(slave, TCSAFLUSH, &settings));
	write(master, "a\3\r", 3);
	show_next(slave, 3);
	write(slave, "\n", 1);
	show_next(master, 1);
	tcgetattr(slave, &settings);
	SHOW(cfgetospeed(&settings) == B9600);
	SHOW(tcdrain(slave) + tcflush(slave, TCIFLUSH));
	settings.c_cc[VMIN] = 0;
	tcsetattr(slave, TCSANOW, &settings);
	SHOW(read(slave, &settings, 1));
	SHOW(tcsetattr(slave, 99, &settings));
}

CASE(a_terminal_has_a_size) {
	open_terminal();
	struct winsize size = {.ws_row = 30, .ws_col = 100};
	ioctl(master, TIOCSWINSZ, &size);
	memset(&size, 0, sizeof size);
	SHOW(ioctl(slave, TIOCGWINSZ, &size));
	printf("%d %d\n", size.ws_row, size.ws_col);
}

CASE(control_c_reaches_the_foreground_group) {
	open_terminal();
	pid_t child = CHILD(setsid(); ioctl(slave, TIOCSCTTY, 0); tcsetpgrp(slave, getpid());
	                    write(slave, tcgetpgrp(slave) == getpid() ? "y" : "n", 1); signal(SIGINT, SIG_DFL);
	                    for (;;) pause());
	show_next(master, 1);
	write(master, "\3", 1);
	report(child);
}
