/** The grammar of `test`. Up to four arguments, their number decides what each is, as POSIX lays down. */
import { decimalValue, NOT_DECIMAL } from "../../libc/stdlib/digits";
import { BAD_NUMBER, parseInteger } from "../../libc/stdlib/number";
import { trim } from "../../libc/string/trim";
import { Complain } from "./complain";
import {
  binaryTest,
  compareIntegers,
  integerComparison,
  isBinaryOperator,
  isUnaryOperator,
  unaryTest,
} from "./primaries";

const EXIT_TROUBLE = 2;
const MAX_NESTING = 100;
const LEAST_INTEGER = "-9223372036854775808";

/** Returns the exit status. */
export function test(args: string[], isBracket: bool, complain: Complain): i32 {
  const expression = new Expression(args);
  if (isBracket && (args.length == 0 || args.pop() != "]")) expression.fail("missing ']'");
  const holds = expression.counted(0, args.length);
  if (expression.error === null) return i32(!holds);
  complain(expression.error!);
  return EXIT_TROUBLE;
}

class Expression {
  error: string | null = null;
  private index: i32 = 0;
  private end: i32 = 0;
  private nesting: i32 = 0;

  constructor(private readonly args: string[]) {}

  /** The value of the `count` arguments from `start`. */
  counted(start: i32, count: i32): bool {
    const args = this.args;
    if (count <= 1) return count == 1 && args[start] != "";
    if (count == 3) {
      const operator = args[start + 1];
      if (isBinaryOperator(operator)) return this.binary(start);
      if (operator == "-a") return args[start] != "" && args[start + 2] != "";
      if (operator == "-o") return args[start] != "" || args[start + 2] != "";
    }
    if (count <= 4 && args[start] == "!") return !this.counted(start + 1, count - 1);
    if (count == 2) return this.unary(start);
    if (count <= 4 && args[start] == "(" && args[start + count - 1] == ")")
      return this.counted(start + 1, count - 2);

    this.index = start;
    this.end = start + count;
    const holds = this.disjunction();
    return this.index == this.end ? holds : this.fail(`'${args[this.index]}': unexpected argument`);
  }

  fail(message: string): bool {
    if (this.error === null) this.error = message;
    this.index = this.end;
    return false;
  }

  private disjunction(): bool {
    let holds = false;
    do if (this.conjunction()) holds = true;
    while (this.accept("-o"));
    return holds;
  }

  private conjunction(): bool {
    let holds = true;
    do if (!this.negation()) holds = false;
    while (this.accept("-a"));
    return holds;
  }

  private negation(): bool {
    let isNegated = false;
    while (!this.isAtBinary() && this.accept("!")) isNegated = !isNegated;
    return this.primary() != isNegated;
  }

  private primary(): bool {
    const start = this.index;
    if (start == this.end) return this.fail("argument expected");
    if (this.isAtBinary()) {
      this.index += 3;
      return this.binary(start);
    }
    if (this.accept("(")) {
      if (++this.nesting > MAX_NESTING) return this.fail(`nested more than ${MAX_NESTING} deep`);
      const holds = this.disjunction();
      this.nesting--;
      return this.accept(")") ? holds : this.fail("missing ')'");
    }
    const isUnary = start + 1 < this.end && isUnaryOperator(this.args[start]);
    this.index += isUnary ? 2 : 1;
    return isUnary ? this.unary(start) : this.args[start] != "";
  }

  private isAtBinary(): bool {
    return this.index + 2 < this.end && isBinaryOperator(this.args[this.index + 1]);
  }

  private accept(word: string): bool {
    if (this.index == this.end || this.args[this.index] != word) return false;
    this.index++;
    return true;
  }

  private unary(start: i32): bool {
    const operator = this.args[start];
    if (!isUnaryOperator(operator)) return this.fail(`'${operator}': unary operator expected`);
    const operand = this.args[start + 1];
    return unaryTest(operator, operator == "-t" ? this.integer(operand).toString() : operand);
  }

  private binary(start: i32): bool {
    const args = this.args;
    const comparison = integerComparison(args[start + 1]);
    if (!comparison) return binaryTest(args[start + 1], args[start], args[start + 2]);
    return compareIntegers(comparison, this.integer(args[start]), this.integer(args[start + 2]));
  }

  private integer(word: string): i64 {
    const plain = decimalValue(word);
    if (plain != NOT_DECIMAL) return plain;
    const value = parseInteger(trim(word));
    if (value == BAD_NUMBER && word != LEAST_INTEGER) this.fail(`invalid integer '${word}'`);
    return value;
  }
}
