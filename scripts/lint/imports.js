/**
 * Two ESLint rules that keep imports running one way. Both count every relative import, also those of types
 * alone and dynamic ones, whether it is written with a file extension or not.
 */
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import ts from "typescript";

/**
 * Lets each of `files` import only from its own layer and from those before it.
 *
 * A layer is a folder or a file, named from the project's root. A file belongs to the layer with the longest name
 * that it lies in, and must belong to one. Layers that are grouped in an array stand side by side, and may not import
 * one another. What lies in no layer may be imported freely.
 *
 * @param {string[]} files  Globs.
 * @param {(string | string[])[]} layers  From the bottom up.
 */
export function importOrder(files, layers) {
  return { files, plugins, rules: { "imports/order": ["error", { layers }] } };
}

/**
 * Forbids each of `files` to import anything that leads back to it.
 * @param {string[]} files  Globs.
 * @param {string[]} [ignores]
 */
export function noImportCycles(files, ignores = []) {
  return { files, ignores, plugins, rules: { "imports/no-cycle": "error" } };
}

/** @type {import("eslint").Rule.RuleModule} */
const order = {
  meta: { schema: [{ type: "object", properties: { layers: { type: "array" } }, required: ["layers"] }] },
  create: (context) => ({
    Program() {
      const layers = context.options[0].layers
        .flatMap((names, height) => [names].flat().map((name) => ({ name: name.replace(/\/$/, ""), height })))
        .sort((a, b) => b.name.length - a.name.length);
      const layerOf = (file) => layers.find(({ name }) => `${nameOf(context, file)}/`.startsWith(`${name}/`));

      const own = layerOf(context.filename);
      if (!own) return report(context, 0, "This file is in no layer. Give its folder a place in the order.");
      for (const { file, position } of findImports(context.filename, context.sourceCode.text)) {
        const other = layerOf(file);
        if (!other || other === own || other.height < own.height) continue;
        const place = other.height > own.height ? "above" : "beside";
        report(context, position, `${own.name} may not import from ${other.name}, which lies ${place} it.`);
      }
    },
  }),
};

/** @type {import("eslint").Rule.RuleModule} */
const noCycle = {
  meta: { schema: [] },
  create: (context) => ({
    Program() {
      const visited = new Set();
      for (const { file, position } of findImports(context.filename, context.sourceCode.text)) {
        const chain = findChain(file, context.filename, visited);
        if (!chain) continue;
        const names = [context.filename, ...chain].map((link) => nameOf(context, link));
        report(context, position, `An import cycle: ${names.join(" -> ")}`);
        visited.clear();
      }
    },
  }),
};

const plugins = { imports: { rules: { order, "no-cycle": noCycle } } };

/** @param {import("eslint").Rule.RuleContext} context @param {number} position @param {string} message */
function report(context, position, message) {
  context.report({ loc: context.sourceCode.getLocFromIndex(position), message });
}

/** @param {import("eslint").Rule.RuleContext} context @param {string} file */
function nameOf(context, file) {
  return relative(context.cwd, file).replaceAll(sep, "/");
}

/**
 * The shortest chain of imports that leads from `start` to `goal` through no file in `visited`.
 * @param {string} start @param {string} goal @param {Set<string>} visited
 * @returns {string[] | undefined}
 */
function findChain(start, goal, visited) {
  const chains = [[start]];
  for (const chain of chains) {
    const last = chain.at(-1);
    if (last === goal) return chain;
    if (visited.has(last)) continue;
    visited.add(last);
    for (const { file } of importsOnDisk(last)) chains.push([...chain, file]);
  }
}

/** @typedef {{ file: string, position: number }} Import */

/** By file. An editor keeps ESLint running while files change. @type {Map<string, { time: number, imports: Import[] }>} */
const parsed = new Map();

/** A file that the build has yet to generate imports nothing. @param {string} file @returns {Import[]} */
function importsOnDisk(file) {
  const time = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (time === undefined) return [];
  if (parsed.get(file)?.time !== time)
    parsed.set(file, { time, imports: findImports(file, readFileSync(file, "utf8")) });
  return parsed.get(file).imports;
}

/** @param {string} importer @param {string} text @returns {Import[]} */
function findImports(importer, text) {
  const source = ts.createSourceFile(importer, text, ts.ScriptTarget.Latest);
  const imports = [];
  const visit = (node) => {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier) && specifier.text.startsWith("."))
      imports.push({ file: findFile(importer, specifier.text), position: specifier.getStart(source) });
    ts.forEachChild(node, visit);
  };
  visit(source);
  return imports;
}

/** @param {ts.Node} node @returns {ts.Node | undefined} */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return node.arguments[0];
}

/** TypeScript says "x.js" for x.ts, and AssemblyScript says "x". @param {string} importer @param {string} specifier */
function findFile(importer, specifier) {
  const stem = resolve(dirname(importer), specifier).replace(/\.[jt]s$/, "");
  const candidates = [`${stem}.ts`, `${stem}.js`, `${stem}.d.ts`, resolve(stem, "index.ts")];
  return candidates.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile()) ?? candidates[0];
}
