import { sameAsShell } from "../support/shell";

sameAsShell(["bash", "--norc"], new URL("bash/", import.meta.url));
