/* Device numbers. */
#ifndef _SYS_SYSMACROS_H
#define _SYS_SYSMACROS_H

#include <kwasi/abi.h>

#define major(device) ((unsigned)(device) >> KWASI_MINOR_BITS)
#define minor(device) ((unsigned)(device) & ((1u << KWASI_MINOR_BITS) - 1))
#define makedev(driver, unit) (((driver) << KWASI_MINOR_BITS) | (unit))

#endif
