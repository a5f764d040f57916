#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

#include <kwasi/constants/ioctl.h>
#include <kwasi/decls.h>

struct winsize {
	unsigned short ws_row, ws_col, ws_xpixel, ws_ypixel;
};

__BEGIN_DECLS
int ioctl(int, int, ...);
__END_DECLS

#endif
