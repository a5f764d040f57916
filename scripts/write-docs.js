/** `npm run docs`: writes the pages that are derived from the source. */
import { referencePage, writeGenerated } from "./generate.js";
import { utilitiesPage } from "./help-texts.js";

writeGenerated("docs/system-calls.md", referencePage());
writeGenerated("docs/utilities.md", utilitiesPage());
