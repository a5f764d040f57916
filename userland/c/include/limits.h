#include_next <limits.h>

#undef ARG_MAX
#undef IOV_MAX
#undef NAME_MAX
#undef NGROUPS_MAX
#undef PATH_MAX
#undef SYMLOOP_MAX
#include <kwasi/constants/limits.h>

#define LINE_MAX 4096
