/** Errors for the page, which puts "Cannot" and the path before them. */
import { Errno, strerror } from "../../../abi/errno.js";
import { hasErrno, SystemError } from "../../base/errors.js";

/** What a byte that is not UTF-8 becomes in a name. */
const REPLACEMENT_CHARACTER = "\uFFFD";

export async function explaining<T>(path: string, job: () => Promise<T>): Promise<T> {
  try {
    return await job();
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    const isMangled = hasErrno(error, Errno.ENOENT) && path.includes(REPLACEMENT_CHARACTER);
    const reason = isMangled ? "its name is not in UTF-8; rename it in the terminal" : strerror(error.errno);
    throw new Error(reason[0].toLowerCase() + reason.slice(1), { cause: error });
  }
}
