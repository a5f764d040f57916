/**
 * Error numbers. They are WASI's, so no layer translates them.
 *
 * The negative ones steer the kernel and the host; a program never sees them.
 */
export enum Errno {
  OK = 0,
  E2BIG = 1,
  EACCES = 2,
  EADDRINUSE = 3,
  EADDRNOTAVAIL = 4,
  EAFNOSUPPORT = 5,
  EAGAIN = 6,
  EALREADY = 7,
  EBADF = 8,
  EBADMSG = 9,
  EBUSY = 10,
  ECANCELED = 11,
  ECHILD = 12,
  ECONNABORTED = 13,
  ECONNREFUSED = 14,
  ECONNRESET = 15,
  EDEADLK = 16,
  EDESTADDRREQ = 17,
  EDOM = 18,
  EDQUOT = 19,
  EEXIST = 20,
  EFAULT = 21,
  EFBIG = 22,
  EHOSTUNREACH = 23,
  EIDRM = 24,
  EILSEQ = 25,
  EINPROGRESS = 26,
  EINTR = 27,
  EINVAL = 28,
  EIO = 29,
  EISCONN = 30,
  EISDIR = 31,
  ELOOP = 32,
  EMFILE = 33,
  EMLINK = 34,
  EMSGSIZE = 35,
  EMULTIHOP = 36,
  ENAMETOOLONG = 37,
  ENETDOWN = 38,
  ENETRESET = 39,
  ENETUNREACH = 40,
  ENFILE = 41,
  ENOBUFS = 42,
  ENODEV = 43,
  ENOENT = 44,
  ENOEXEC = 45,
  ENOLCK = 46,
  ENOLINK = 47,
  ENOMEM = 48,
  ENOMSG = 49,
  ENOPROTOOPT = 50,
  ENOSPC = 51,
  ENOSYS = 52,
  ENOTCONN = 53,
  ENOTDIR = 54,
  ENOTEMPTY = 55,
  ENOTRECOVERABLE = 56,
  ENOTSOCK = 57,
  ENOTSUP = 58,
  ENOTTY = 59,
  ENXIO = 60,
  EOVERFLOW = 61,
  EOWNERDEAD = 62,
  EPERM = 63,
  EPIPE = 64,
  EPROTO = 65,
  EPROTONOSUPPORT = 66,
  EPROTOTYPE = 67,
  ERANGE = 68,
  EROFS = 69,
  ESPIPE = 70,
  ESRCH = 71,
  ESTALE = 72,
  ETIMEDOUT = 73,
  ETXTBSY = 74,
  EXDEV = 75,
  ENOTCAPABLE = 76,
  /** Not one of WASI's: see SIGNALS_PENDING. */
  ERESTART = 200,

  /** The call cannot finish yet. The host suspends the process, and repeats the call when it next runs. */
  WouldSleep = -1,
  /** The calling program is no more: its process has ended, or has become another program. */
  Gone = -2,
  /** From a lookup: the name is absent, and the caller may create it. */
  EJUSTRETURN = -3,
  /** From opening a device such as /dev/fd/N: it will supply some other open file instead. */
  EDUPFD = -4,
}

/** The customary message for each error that the kernel can return. */
export function strerror(error: Errno): string {
  // prettier-ignore
  switch (error) {
    case Errno.OK: return "Success";
    case Errno.E2BIG: return "Argument list too long";
    case Errno.EACCES: return "Permission denied";
    case Errno.EAGAIN: return "Resource temporarily unavailable";
    case Errno.EBADF: return "Bad file descriptor";
    case Errno.EBUSY: return "Device or resource busy";
    case Errno.ECANCELED: return "Operation canceled";
    case Errno.ECHILD: return "No child processes";
    case Errno.EDEADLK: return "Resource deadlock avoided";
    case Errno.EDOM: return "Numerical argument out of domain";
    case Errno.EDQUOT: return "Disk quota exceeded";
    case Errno.EEXIST: return "File exists";
    case Errno.EFAULT: return "Bad address";
    case Errno.EFBIG: return "File too large";
    case Errno.EILSEQ: return "Invalid or incomplete multibyte or wide character";
    case Errno.EINTR: return "Interrupted system call";
    case Errno.EINVAL: return "Invalid argument";
    case Errno.EIO: return "Input/output error";
    case Errno.EISDIR: return "Is a directory";
    case Errno.ELOOP: return "Too many levels of symbolic links";
    case Errno.EMFILE: return "Too many open files";
    case Errno.EMLINK: return "Too many links";
    case Errno.ENAMETOOLONG: return "File name too long";
    case Errno.ENFILE: return "Too many open files in system";
    case Errno.ENODEV: return "No such device";
    case Errno.ENOENT: return "No such file or directory";
    case Errno.ENOEXEC: return "Exec format error";
    case Errno.ENOLCK: return "No locks available";
    case Errno.ENOMEM: return "Cannot allocate memory";
    case Errno.ENOSPC: return "No space left on device";
    case Errno.ENOSYS: return "Function not implemented";
    case Errno.ENOTDIR: return "Not a directory";
    case Errno.ENOTEMPTY: return "Directory not empty";
    case Errno.ENOTSOCK: return "Socket operation on non-socket";
    case Errno.ENOTSUP: return "Operation not supported";
    case Errno.ENOTTY: return "Inappropriate ioctl for device";
    case Errno.ENXIO: return "No such device or address";
    case Errno.EOVERFLOW: return "Value too large for defined data type";
    case Errno.EPERM: return "Operation not permitted";
    case Errno.EPIPE: return "Broken pipe";
    case Errno.ERANGE: return "Numerical result out of range";
    case Errno.EROFS: return "Read-only file system";
    case Errno.ESPIPE: return "Illegal seek";
    case Errno.ESRCH: return "No such process";
    case Errno.ESTALE: return "Stale file handle";
    case Errno.ETIMEDOUT: return "Connection timed out";
    case Errno.ETXTBSY: return "Text file busy";
    case Errno.EXDEV: return "Invalid cross-device link";
    case Errno.ENOTCAPABLE: return "Capabilities insufficient";
    default: return `Unknown error ${error}`;
  }
}
