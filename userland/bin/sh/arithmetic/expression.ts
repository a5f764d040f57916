/** Arithmetic expressions: their tree, and its evaluation in 64 bits that wrap around. */
import { countValue, decimalValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { ANY_BASE, digitValue } from "../../../lib/libc/stdlib/number";
import { trim } from "../../../lib/libc/string/trim";
import { Char } from "../characters";
import { isOn, Option } from "../options";
import { raiseError, shell } from "../state";
import { Variable } from "../variables";

export enum Operator {
  // The binary ones, in the order of the parser's table.
  Power,
  Multiply,
  Divide,
  Remainder,
  Add,
  Subtract,
  ShiftLeft,
  ShiftRight,
  LessOrEqual,
  GreaterOrEqual,
  Less,
  Greater,
  Equal,
  NotEqual,
  And,
  Or,
  BitAnd,
  BitXor,
  BitOr,
  Comma,
  Choose,
  Assign,
  /** x++ and x--: assigns, and gives the value from before. */
  AssignAfter,
  Number,
  Variable,
  /** Where an expansion goes. `number` says which. */
  Hole,
}

export class Expression {
  number: i64 = 0;
  variable: Variable | null = null;
  condition: Expression | null = null;
  /** In operators. */
  height: i32;

  constructor(
    readonly operator: Operator,
    readonly left: Expression | null = null,
    readonly right: Expression | null = null,
  ) {
    this.height = max(left ? left.height + 1 : 0, right ? right.height + 1 : 0);
  }
}

/** `pieces` has a decimal number for each hole. */
export function calculate(expression: Expression, pieces: string[] | null): i64 {
  const operator = expression.operator;
  if (operator == Operator.Number) return expression.number;
  if (operator == Operator.Variable) return valueOfVariable(expression.variable!);
  if (operator == Operator.Hole) return decimalValue(pieces![i32(expression.number)]);
  if (operator == Operator.Choose) {
    return calculate(calculate(expression.condition!, pieces) ? expression.left! : expression.right!, pieces);
  }
  const left = operator == Operator.Assign ? 0 : calculate(expression.left!, pieces);
  if (operator == Operator.And && !left) return 0;
  if (operator == Operator.Or && left) return 1;
  const right = calculate(expression.right!, pieces);
  if (operator != Operator.Assign && operator != Operator.AssignAfter) return apply(operator, left, right);
  if (!shell.unwinding) expression.left!.variable!.assign(right.toString());
  return operator == Operator.Assign ? right : left;
}

function apply(operator: Operator, left: i64, right: i64): i64 {
  // prettier-ignore
  switch (operator) {
    case Operator.Power: return right < 0 ? raiseError("arithmetic: negative exponent") : left ** right;
    case Operator.Multiply: return left * right;
    case Operator.Divide:
    case Operator.Remainder: return divide(left, right, operator == Operator.Remainder);
    case Operator.Add: return left + right;
    case Operator.Subtract: return left - right;
    case Operator.ShiftLeft: return left << right;
    case Operator.ShiftRight: return left >> right;
    case Operator.LessOrEqual: return i64(left <= right);
    case Operator.GreaterOrEqual: return i64(left >= right);
    case Operator.Less: return i64(left < right);
    case Operator.Greater: return i64(left > right);
    case Operator.Equal: return i64(left == right);
    case Operator.NotEqual: return i64(left != right);
    case Operator.And:
    case Operator.Or: return i64(right != 0);
    case Operator.BitAnd: return left & right;
    case Operator.BitXor: return left ^ right;
    case Operator.BitOr: return left | right;
    default: return right;
  }
}

function divide(left: i64, right: i64, wantsRemainder: bool): i64 {
  if (right == 0) return raiseError("arithmetic: division by zero");
  // The least number divided by -1 would trap.
  if (right == -1) return wantsRemainder ? 0 : -left;
  return wantsRemainder ? left % right : left / right;
}

/** The value of digits that C would read as decimal; or NOT_DECIMAL. */
export function plainValue(text: string): i64 {
  return text.length > 1 && text.charCodeAt(0) == Char.Zero ? NOT_DECIMAL : decimalValue(text);
}

function valueOfVariable(variable: Variable): i64 {
  const value = variable.value;
  if (value === null) return isOn(Option.NoUnset) ? raiseError(`${variable.name}: parameter not set`) : 0;
  const plain = plainValue(value);
  if (plain != NOT_DECIMAL) return plain;
  const text = trim(value);
  if (text == "") return 0;
  const isNegative = text.startsWith("-");
  if (!parseConstant(isNegative || text.startsWith("+") ? text.substring(1) : text)) {
    return raiseError(`arithmetic: ${variable.name} is not a number: ${value}`);
  }
  return isNegative ? -constantValue : constantValue;
}

const LARGEST_BASE = 36;

/** What parseConstant last read. */
export let constantValue: i64 = 0;

/** Reads 10, 010, 0x10 or 2#10. Unlike libc's parser it takes all 64 bits, as masks and hashes need. */
export function parseConstant(text: string): bool {
  let start = text.indexOf("#") + 1;
  let base = start > 0 ? countValue(text.substring(0, start - 1)) : ANY_BASE;
  if (start == 0) {
    if (text.startsWith("0x") || text.startsWith("0X")) start = 2;
    base = start > 0 ? 16 : text.startsWith("0") ? 8 : 10;
  }
  constantValue = 0;
  for (let i = start; i < text.length; i++) {
    const digit = digitValue(text.charCodeAt(i));
    if (digit >= base) return false;
    constantValue = constantValue * base + digit;
  }
  return start < text.length && base <= LARGEST_BASE;
}
