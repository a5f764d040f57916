/** What is derived from the HELP text of each bundled program. */
import { readFileSync } from "node:fs";
import { listPacks, listPrograms } from "./programs.js";

/** @returns {{ name: string, summary: string, lacks: string | undefined }[]} */
function readHelpTexts() {
  return listPrograms().map(({ name, source }) => {
    const text = /const HELP = `((?:\\.|[^`\\])*)`/s.exec(
      readFileSync(`userland/bin/${source}.ts`, "utf8"),
    )?.[1];
    const paragraphs = text
      ?.split("\n\n")
      .map((lines) => lines.replace(/\\(.)/g, "$1").replace(/\s+/g, " ").trim());
    if (!paragraphs?.[1]) throw new Error(`${name} needs a HELP text with a usage paragraph and a summary`);
    const lacks = paragraphs.find((paragraph) => paragraph.startsWith("Lacks: "))?.slice("Lacks: ".length);
    return { name, summary: paragraphs[1].split(/(?<=\.) (?=[A-Z])/)[0], lacks };
  });
}

/** The source of the lists that `help` prints. */
export function summaries() {
  const texts = readHelpTexts();
  const list = (field) => JSON.stringify(texts.map((text) => text[field]));
  return `// Generated from the contents of userland/bin. Do not edit.
export const NAMES: StaticArray<string> = ${list("name")};
export const SUMMARIES: StaticArray<string> = ${list("summary")};
`;
}

export function utilitiesPage() {
  const cell = (text) => text.replace(/[\\|<*_[\]`$]/g, "\\$&");
  const packs = listPacks();
  const packOf = (name) => packs.find(({ programs }) => programs.some((each) => each.name === name)).name;
  const rows = readHelpTexts().map(
    ({ name, summary, lacks }) =>
      `| \`${name}\` | ${packOf(name)} | ${cell(summary)} | ${cell(lacks ?? "")} |`,
  );
  return `# Utilities

<!-- Generated from each program's help text by \`npm run docs\`. Do not edit. -->

These follow POSIX, with the GNU options in everyday use. Where BSD and GNU print different things,
they print what GNU's do in the C.UTF-8 locale, which is the only one. \`NAME --help\` lists every
option that a program takes, and any other is an error. The table names the better-known features
that are missing.

There is no \`tftp\`, because kwasi has no network. Also missing are \`bc\`, \`column\`, \`getopt\`,
\`numfmt\`, \`pgrep\`, \`pkill\`, \`shuf\`, \`tput\` and \`xxd\`.

One engine serves every regular expression. It finds the leftmost longest match, in linear time unless
there are back-references. Within that match, groups are filled greedily from the left, as GNU's are.

## Files and packs

The programs are built into a few modules, the packs. Every name is in \`/bin\` from the start, and a pack is
loaded when one of its programs is first run: in a [browser](browser.md#what-a-page-downloads), by a download.

A file in \`/bin\` is an empty Wasm module whose \`kwasi:program\` section names its program. So a link or a copy
works under any name, also in another machine, on a disk image and in a later release. A copy from the first release, whose
files in \`/bin\` were all one module, still goes by the name that it is run under.

| This | Decides |
|---|---|
| The file | Which program runs; whether the shell is \`sh\` or \`bash\`; whether \`test\` wants a \`]\`; the name that \`--version\` prints |
| The name that it is run under | The name in messages; \`$0\`; with a leading \`-\`, that the shell is a login shell |

## Programs

| Program | Pack | Job | Lacks |
|---|---|---|---|
${rows.join("\n")}
`;
}
