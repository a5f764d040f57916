/** Parses arithmetic by precedence climbing. Unary and assignment operators become binary ones. */
import { isDigit } from "../../../lib/libc/string/bytes";
import { isSpace } from "../../../lib/libc/string/ctype";
import { Char, isNameByte, isNameStart } from "../characters";
import { MAX_EXPRESSION_HEIGHT, MAX_NESTING } from "../limits";
import { unsupported } from "../state";
import { variable } from "../variables";
import { constantValue, Expression, Operator, parseConstant } from "./expression";

/** By Operator. Where one begins another, the longer comes first. */
// prettier-ignore
const SPELLINGS: StaticArray<string> = [
  "**", "*", "/", "%", "+", "-", "<<", ">>", "<=", ">=", "<", ">", "==", "!=", "&&", "||", "&", "^", "|",
];
const PRECEDENCES: StaticArray<u8> = [11, 10, 10, 10, 9, 9, 8, 8, 7, 7, 7, 7, 6, 6, 2, 1, 5, 4, 3];
const NO_OPERATOR = -1;

/** In a template, hole n is the code unit FIRST_HOLE + n, which no byte can be. */
export const FIRST_HOLE = 0x100;

export class ExpressionParser {
  /** What is wrong, or "". */
  error: string = "";
  private position: i32 = 0;
  private nesting: i32 = 0;

  constructor(private readonly text: string) {}

  parse(): Expression {
    if (this.peek() == Char.End) return constant(0);
    const expression = this.parseCommas();
    if (this.peek() != Char.End) this.unexpected();
    return expression;
  }

  private parseCommas(): Expression {
    let expression = this.parseAssignment();
    while (this.accept(",")) expression = this.combine(Operator.Comma, expression, this.parseAssignment());
    return expression;
  }

  private parseAssignment(): Expression {
    this.descend();
    let expression = this.parseBinary(1);
    if (this.accept("?")) {
      const condition = expression;
      const ifTrue = this.parseCommas();
      this.expect(":");
      expression = this.combine(Operator.Choose, ifTrue, this.parseAssignment());
      expression.condition = condition;
      expression.height = max(expression.height, condition.height + 1);
    } else if (expression.operator == Operator.Variable) {
      const operator = this.peekOperator();
      if (this.accept(operator == NO_OPERATOR ? "=" : SPELLINGS[operator] + "=")) {
        const operand = this.parseAssignment();
        const value = operator == NO_OPERATOR ? operand : this.combine(operator, expression, operand);
        expression = this.combine(Operator.Assign, expression, value);
      }
    }
    this.nesting--;
    return expression;
  }

  private parseBinary(least: i32): Expression {
    let left = this.parseUnary();
    while (true) {
      const operator = this.peekOperator();
      if (operator == NO_OPERATOR || i32(PRECEDENCES[operator]) < least) return left;
      const end = this.position + SPELLINGS[operator].length;
      if (this.text.charCodeAt(end) == Char.Equals) return left;
      this.position = end;
      this.descend();
      // Only ** groups to the right.
      const right = this.parseBinary(PRECEDENCES[operator] + i32(operator != Operator.Power));
      this.nesting--;
      left = this.combine(operator, left, right);
    }
  }

  private parseUnary(): Expression {
    const start = this.position;
    const step = this.acceptStep();
    if (step && isNameStart(this.peek())) return this.stepped(Operator.Assign, this.parseVariable(), step);
    if (step) this.position = start;
    if (this.accept("-")) return this.prefixed(Operator.Subtract, 0);
    if (this.accept("+")) return this.prefixed(Operator.Add, 0);
    if (this.accept("!")) return this.prefixed(Operator.Equal, 0);
    if (this.accept("~")) return this.prefixed(Operator.BitXor, -1);
    return this.parsePrimary();
  }

  private prefixed(operator: Operator, left: i64): Expression {
    this.descend();
    const operand = this.parseUnary();
    this.nesting--;
    return this.combine(operator, constant(left), operand);
  }

  private parsePrimary(): Expression {
    if (this.accept("(")) {
      const inner = this.parseCommas();
      this.expect(")");
      return inner;
    }
    const first = this.peek();
    if (first >= FIRST_HOLE) {
      const hole = new Expression(Operator.Hole);
      hole.number = this.text.charCodeAt(this.position++) - FIRST_HOLE;
      return hole;
    }
    if (isNameStart(first)) return this.parsePostfix(this.parseVariable());
    if (!isDigit(first)) this.unexpected();
    const digits = this.takeWord(true);
    if (!parseConstant(digits)) this.fail(`bad number ${digits}`);
    return constant(constantValue);
  }

  /** In "a--b" and "a++1" the signs are two operators, as they are to a shell with no ++ and --. */
  private parsePostfix(name: Expression): Expression {
    const start = this.position;
    const step = this.acceptStep();
    if (!step) return name;
    const next = this.peek();
    if (!isNameByte(next) && next != Char.OpenParen && next < FIRST_HOLE) {
      return this.stepped(Operator.AssignAfter, name, step);
    }
    this.position = start;
    return name;
  }

  private parseVariable(): Expression {
    const name = new Expression(Operator.Variable);
    name.variable = variable(this.takeWord(false));
    if (this.peek() == Char.OpenBracket) this.fail(unsupported("arrays"));
    return name;
  }

  private acceptStep(): i32 {
    return this.accept("++") ? 1 : this.accept("--") ? -1 : 0;
  }

  private stepped(assignment: Operator, name: Expression, step: i32): Expression {
    return this.combine(assignment, name, this.combine(Operator.Add, name, constant(step)));
  }

  private combine(operator: Operator, left: Expression, right: Expression): Expression {
    const expression = new Expression(operator, left, right);
    if (expression.height > MAX_EXPRESSION_HEIGHT)
      this.fail(`more than ${MAX_EXPRESSION_HEIGHT} operators in a row`);
    return expression;
  }

  private takeWord(isNumber: bool): string {
    const start = this.position;
    while (isNameByte(this.text.charCodeAt(this.position)) || (isNumber && this.isAt("#"))) this.position++;
    return this.text.substring(start, this.position);
  }

  private peek(): i32 {
    while (isSpace(this.text.charCodeAt(this.position))) this.position++;
    return this.text.charCodeAt(this.position);
  }

  private peekOperator(): i32 {
    if (this.peek() == Char.End) return NO_OPERATOR;
    for (let operator = 0; operator < SPELLINGS.length; operator++)
      if (this.isAt(SPELLINGS[operator])) return operator;
    return NO_OPERATOR;
  }

  private isAt(spelling: string): bool {
    return this.text.startsWith(spelling, this.position);
  }

  private accept(spelling: string): bool {
    if (this.peek() != spelling.charCodeAt(0) || !this.isAt(spelling)) return false;
    this.position += spelling.length;
    return true;
  }

  private expect(spelling: string): void {
    if (!this.accept(spelling)) this.fail(`expecting "${spelling}"`);
  }

  private descend(): void {
    if (++this.nesting > MAX_NESTING) this.fail(`nested more than ${MAX_NESTING} deep`);
  }

  private unexpected(): void {
    this.fail(
      this.peek() == Char.End ? "an operand is missing" : `unexpected "${this.text.charAt(this.position)}"`,
    );
  }

  /** Skips to the end, so that parsing stops. */
  private fail(message: string): void {
    if (this.error == "") this.error = message;
    this.position = this.text.length;
  }
}

function constant(value: i64): Expression {
  const expression = new Expression(Operator.Number);
  expression.number = value;
  return expression;
}
