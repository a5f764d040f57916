import { sameAsGnu } from "../support/reference";

sameAsGnu(["dirname /usr/lib/ a a/ / /a a//b// ../x ///a", "dirname -z a/b c", ["dirname", ""], "dirname"]);
