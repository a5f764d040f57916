import { sameAsShell } from "../support/shell";

sameAsShell(["dash"], new URL("posix/", import.meta.url));
