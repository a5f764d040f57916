/** What the bundled programs and their libraries may use. */
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { layer } from "./layer.js";

const USERLAND = fileURLToPath(new URL("../../userland", import.meta.url));
/** From the bottom. Each may use those before it, and a program may use them all. */
const LIBRARIES = ["libc", "libmd", "libz", "libregex", "libutil"];

/** @param {string} path @returns {{ folder: string, name: string }} Such as `lib` and `libc`, or `bin` and `ls`. */
function ownerOf(path) {
  const [folder, name = ""] = relative(USERLAND, path).split(sep);
  return { folder, name: name.replace(/\.ts$/, "") };
}

/** @param {string} importer @param {string} imported @returns {string | undefined} */
function objection(importer, imported) {
  const [from, to] = [importer, imported].map(ownerOf);
  if (!["bin", "lib"].includes(from.folder) || (from.folder === to.folder && from.name === to.name)) return;
  if (to.folder === "bin") return `${to.name} is a program. Move what is shared into userland/lib.`;
  if (to.folder !== "lib") return;
  if (!LIBRARIES.includes(to.name)) return `Give ${to.name} its place in scripts/lint/userland.js.`;
  if (from.folder === "lib" && LIBRARIES.indexOf(to.name) > LIBRARIES.indexOf(from.name))
    return `A library may use only those before it in: ${LIBRARIES.join(", ")}.`;
}

/** @type {import("eslint").Rule.RuleModule} */
const importsRunOneWay = {
  create: (context) => ({
    "ImportDeclaration, ExportAllDeclaration, ExportNamedDeclaration[source]"({ source }) {
      if (!source.value.startsWith(".")) return;
      const message = objection(context.filename, resolve(dirname(context.filename), source.value));
      if (message) context.report({ node: source, message });
    },
  }),
};

export const userlandRules = [
  {
    files: ["userland/**"],
    plugins: { userland: { rules: { "imports-run-one-way": importsRunOneWay } } },
    rules: {
      "userland/imports-run-one-way": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[property.name=/^trim/][object.type!='ThisExpression']",
          message: "This would cut a UTF-8 character that ends in 0xa0. Use libc/string/trim.",
        },
        {
          selector: "CallExpression[callee.property.name='replaceAll']:not([arguments.1.value.length<=2])",
          message:
            "This overruns its buffer if the text more than doubles. Use replaceAll from libc/string/bytes.",
        },
      ],
    },
  },

  layer(["userland/**"], "\\.\\./(kernel|vfs|host)/", "A program reaches the kernel only by system calls."),
];
