/**
 * Walking binaryen's IR, in which a function's body is a tree of expressions. An expression is a number,
 * its address inside binaryen, and is read through the functions of its kind: `binaryen.Call.getTarget(call)`.
 */
import binaryen from "binaryen";

/** @typedef {binaryen.ExpressionRef} Expression */

/**
 * The fields in which each kind of expression keeps its operands. A name in the plural holds a list.
 * binaryen.getExpressionInfo has them too, but does not tell an operand from any other number.
 */
const OPERAND_FIELDS = {
  Binary: ["Left", "Right"],
  Block: ["Children"],
  Break: ["Value", "Condition"],
  Call: ["Operands"],
  CallIndirect: ["Operands", "Target"],
  Const: [],
  DataDrop: [],
  Drop: ["Value"],
  GlobalGet: [],
  GlobalSet: ["Value"],
  If: ["Condition", "IfTrue", "IfFalse"],
  Load: ["Ptr"],
  LocalGet: [],
  LocalSet: ["Value"],
  Loop: ["Body"],
  MemoryCopy: ["Dest", "Source", "Size"],
  MemoryFill: ["Dest", "Value", "Size"],
  MemoryGrow: ["Delta"],
  MemoryInit: ["Dest", "Offset", "Size"],
  MemorySize: [],
  Nop: [],
  Return: ["Value"],
  Select: ["IfTrue", "IfFalse", "Condition"],
  SIMDExtract: ["Vec"],
  SIMDLoad: ["Ptr"],
  SIMDLoadStoreLane: ["Ptr", "Vec"],
  SIMDReplace: ["Vec", "Value"],
  SIMDShift: ["Vec", "Shift"],
  SIMDShuffle: ["Left", "Right"],
  SIMDTernary: ["A", "B", "C"],
  Store: ["Ptr", "Value"],
  Switch: ["Value", "Condition"],
  Unary: ["Value"],
  Unreachable: [],
};

const KINDS = new Map(Object.keys(OPERAND_FIELDS).map((kind) => [binaryen[`${kind}Id`], kind]));

/** For each kind, the functions that get and set its operands. */
const ACCESSORS = new Map(
  Object.entries(OPERAND_FIELDS).map(([kind, fields]) => [
    kind,
    fields.map((field) => ({ get: binaryen[kind][`get${field}`], set: binaryen[kind][`set${field}`] })),
  ]),
);

/** @param {Expression} expression @returns {keyof typeof OPERAND_FIELDS} */
export function kindOf(expression) {
  const kind = KINDS.get(binaryen.getExpressionId(expression));
  if (kind) return kind;
  const text = binaryen.emitText(expression).slice(0, 200);
  throw new Error(`scripts/passes/expressions.js does not know the operands of this expression:\n${text}`);
}

/**
 * Calls `visit` on an expression and on all that are inside it.
 * @param {Expression} expression  0 stands for an operand that is left out, such as a missing `else`.
 * @param {(expression: Expression, kind: string) => void} visit
 */
export function walk(expression, visit) {
  if (!expression) return;
  const kind = kindOf(expression);
  visit(expression, kind);
  for (const { get } of ACCESSORS.get(kind)) {
    const field = get(expression);
    if (Array.isArray(field)) for (const operand of field) walk(operand, visit);
    else walk(field, visit);
  }
}

/**
 * Changes a tree in place, from the leaves up, and returns its new root.
 * @param {Expression} expression
 * @param {(expression: Expression, kind: string) => Expression} replace  Returns its argument to keep it.
 * @returns {Expression}
 */
export function rewrite(expression, replace) {
  if (!expression) return expression;
  const kind = kindOf(expression);
  const inside = (operand) => rewrite(operand, replace);
  for (const { get, set } of ACCESSORS.get(kind)) {
    const field = get(expression);
    if (field) set(expression, Array.isArray(field) ? field.map(inside) : inside(field));
  }
  return replace(expression, kind);
}

/** @param {Expression} expression @param {string} global */
export function isReadOf(expression, global) {
  return kindOf(expression) === "GlobalGet" && binaryen.GlobalGet.getName(expression) === global;
}
