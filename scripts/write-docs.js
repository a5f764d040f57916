/** `npm run docs`: writes the pages that are derived from the source. */
import { referencePage, writeGenerated } from "./generate.js";

writeGenerated("docs/system-calls.md", referencePage());
