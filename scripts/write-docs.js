/** `npm run docs`: writes the pages that are derived from the source. */
import { referencePage, writeGenerated } from "./generate/generate.js";
import { utilitiesPage } from "./generate/help-texts.js";
import { CHOSEN } from "./generate/programs.js";
import { vnodePage } from "./generate/vnode-table.js";

if (CHOSEN)
  throw new Error("unset KWASI_PROGRAMS, or the other programs would drop out of docs/utilities.md");
writeGenerated("docs/system-calls.md", referencePage());
writeGenerated("docs/utilities.md", utilitiesPage());
writeGenerated("docs/vnode-operations.md", vnodePage());
