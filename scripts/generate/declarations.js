/** What our own source files declare, according to TypeScript's parser, which also reads AssemblyScript. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const CACHE = new URL("../../build/declarations/", import.meta.url);
const THIS_SCRIPT = readFileSync(new URL(import.meta.url));

/**
 * @typedef {object} Declarations  The top level of one file.
 * @property {string[]} functions  Those that it exports.
 * @property {string[]} constants  Those that it exports. An enum's members are "Enum.Member".
 * @property {Class[]} classes
 *
 * @typedef {{ name: string, base?: string, methods: Method[] }} Class
 * @typedef {{ name: string, position: number }} Method  A public one of an instance. `position` is an index into the text.
 */

/**
 * The parser takes longer to load than a build with nothing to do takes in all, so its answers are kept.
 * @param {string} text @returns {Declarations}
 */
export function declarationsIn(text) {
  const name = createHash("sha1").update(THIS_SCRIPT).update(text).digest("hex");
  const kept = new URL(`${name}.json`, CACHE);
  if (existsSync(kept)) return JSON.parse(readFileSync(kept, "utf8"));

  const declarations = parse(text);
  const partial = new URL(`${name}.${process.pid}`, CACHE);
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(partial, JSON.stringify(declarations));
  renameSync(partial, kept);
  return declarations;
}

/** @param {string} text @returns {Declarations} */
function parse(text) {
  /** @type {import("typescript")} */
  const ts = createRequire(import.meta.url)("typescript");
  const { ExportKeyword, ExtendsKeyword, PrivateKeyword, ProtectedKeyword, StaticKeyword } = ts.SyntaxKind;
  const file = ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest);
  const has = (node, modifier) => node.modifiers?.some(({ kind }) => kind === modifier);
  const exported = file.statements.filter((node) => has(node, ExportKeyword));
  const nameOf = (node) => node.name.text;

  const constantsOf = (node) => {
    if (ts.isEnumDeclaration(node)) return node.members.map((member) => `${nameOf(node)}.${nameOf(member)}`);
    const isConstant = ts.isVariableStatement(node) && node.declarationList.flags & ts.NodeFlags.Const;
    return isConstant ? node.declarationList.declarations.map(nameOf) : [];
  };
  const classOf = (node) => ({
    name: nameOf(node),
    base: node.heritageClauses?.find(({ token }) => token === ExtendsKeyword)?.types[0].expression.text,
    methods: node.members
      .filter(
        (member) =>
          ts.isMethodDeclaration(member) &&
          ![StaticKeyword, PrivateKeyword, ProtectedKeyword].some((modifier) => has(member, modifier)),
      )
      .map((method) => ({ name: nameOf(method), position: method.name.getStart(file) })),
  });
  return {
    functions: exported.filter(ts.isFunctionDeclaration).map(nameOf),
    constants: exported.flatMap(constantsOf),
    classes: file.statements.filter(ts.isClassDeclaration).map(classOf),
  };
}
