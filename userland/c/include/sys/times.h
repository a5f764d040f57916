#include <time.h>
#include_next <sys/times.h>
