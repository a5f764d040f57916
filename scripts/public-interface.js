/**
 * What programs written against kwasi may rely on, as one line for each fact: the package's types,
 * the command line, the bundled programs, and the system calls with their constants.
 * It reads the built package.
 */
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const inProject = (path) => new URL(`../${path}`, import.meta.url);
export const RECORD = inProject("tests/package/public-interface.txt");

/** The files of abi/ that a program's own code depends on. */
const PROGRAM_ABI = [
  "dirent",
  "errno",
  "fcntl",
  "ioctl",
  "limits",
  "mman",
  "process",
  "signal",
  "stat",
  "termios",
  "trace",
];

/** @returns {Promise<string[]>} Sorted. */
export async function describeInterface() {
  const lines = [...(await types()), ...(await commandLine()), ...(await systemCalls())];
  return [...new Set(lines)].sort();
}

/** @returns {string[]} */
export function readRecord() {
  return existsSync(RECORD) ? readFileSync(RECORD, "utf8").split(/\r?\n/).filter(Boolean) : [];
}

/** Each entry point's exports, and the members of every type that those mention. */
async function types() {
  const values = { ...(await import("kwasi")), ...(await import("kwasi/wasi")) };
  const { exports } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
  const entries = Object.entries(exports)
    .flatMap(([name, target]) =>
      Object.entries(typeof target === "string" ? { default: target } : target).map(([condition, path]) => [
        `kwasi${name.slice(1)} (${condition})`,
        path,
      ]),
    )
    .map(([label, target]) => [label, target.types ?? target])
    .filter(([, path]) => !path.endsWith(".json"))
    .map(([label, path]) => [label, fileURLToPath(inProject(path.replace(/\.js$/, ".d.ts")))]);
  const options = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext, noLib: true, types: [] };
  const program = ts.createProgram(
    entries.map(([, path]) => path),
    options,
  );
  const checker = program.getTypeChecker();

  const lines = [];
  const seen = new Set();
  const describe = (symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    if (seen.has(target) || target.flags & ts.SymbolFlags.TypeParameter) return;
    seen.add(target);
    for (const declaration of target.declarations ?? []) {
      const parts = declaration.members
        ? [...(declaration.heritageClauses ?? []), ...declaration.members].filter(isPublic)
        : [declaration];
      for (const part of parts) {
        // Of most classes, only the type is exported.
        if (ts.isConstructorDeclaration(part) && !(target.name in values)) continue;
        lines.push(`type ${target.name}: ${textOf(part)}`);
        for (const name of typeNamesIn(part)) {
          const mentioned = checker.getSymbolAtLocation(name);
          if (mentioned) describe(mentioned);
        }
      }
    }
  };
  for (const [label, path] of entries) {
    for (const symbol of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(path)),
    )) {
      lines.push(`export ${label}: ${symbol.name}`);
      describe(symbol);
    }
  }
  return lines;
}

function isPublic(member) {
  const isHidden = member.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.PrivateKeyword);
  return !isHidden && member.name?.kind !== ts.SyntaxKind.PrivateIdentifier;
}

function textOf(node) {
  const text = ts
    .createPrinter({ removeComments: true })
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return text.replace(/^(export |declare )+|;$/g, "").replace(/\s+/g, " ");
}

function typeNamesIn(node, names = []) {
  if (ts.isTypeReferenceNode(node)) names.push(node.typeName);
  if (ts.isExpressionWithTypeArguments(node)) names.push(node.expression);
  ts.forEachChild(node, (child) => void typeNamesIn(child, names));
  return names;
}

async function commandLine() {
  const { USAGE } = await import("#dist/host/cli/arguments.js");
  const { USERLAND_PACKS } = await import("#dist/host/generated/userland.js");
  const words = USAGE.match(/(?<=[ [])--?[a-z][a-z-]*|(?<=^ +kwasi )[a-z]+/gm);
  return [
    ...words.map((word) => `command kwasi ${word}`),
    ...Object.values(USERLAND_PACKS)
      .flat()
      .sort()
      .map((name) => `program ${name}`),
  ];
}

async function systemCalls() {
  const { SYSCALLS } = await import("#dist/host/generated/syscalls.js");
  const calls = SYSCALLS.filter(({ module }) => module !== "host");
  const lines = calls.map(
    ({ module, name, params, results }) =>
      `import ${module}.${name}(${params.join(", ")}) -> (${results.join(", ")})`,
  );
  for (const file of PROGRAM_ABI) {
    for (const [name, value] of Object.entries(await import(`#dist/abi/${file}.js`))) {
      const members =
        typeof value === "object"
          ? Object.entries(value).map(([key, member]) => [`${name}.${key}`, member])
          : [[name, value]];
      for (const [label, number] of members)
        if (typeof number === "number") lines.push(`constant ${label} = ${number}`);
    }
  }
  return lines;
}
