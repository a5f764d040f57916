/** Parsing expressions, by precedence climbing. */
import { Builtin, builtinNamed } from "./builtins";
import { Op, Redirection } from "./code";
import { hasFault, reportFault } from "./fault";
import { Lexer, Token } from "./lexer";
import { regexLiteral } from "./patterns";
import { checkNesting, Kind, newGlobal, Node, Script, Variable } from "./tree";
import { ANY_RELATION, EQUAL, fromString, GREATER, LESS, number, Value } from "./value";
import { Special } from "./variables";

/** From the operators that bind most loosely. Assignment is apart: it binds to the target just before it. */
enum Level {
  None,
  Conditional,
  Or,
  And,
  In,
  Match,
  Compare,
  Pipe,
  Concatenate,
  Add,
  Multiply,
  Power,
}

/** In the order of Op, from Add. */
const ARITHMETIC = "+-*/%^";
const ASSIGNMENTS = " = += -= *= /= %= ^= ";

export class ExpressionParser {
  /** Those of the function being parsed. */
  protected parameters: Variable[] = [];
  /** Whether > and | would begin a redirection here. */
  protected isPrinting: bool = false;
  protected depth: i32 = 0;

  constructor(
    protected readonly lexer: Lexer,
    protected readonly script: Script,
  ) {}

  protected node(kind: Kind, operator: i32 = 0): Node {
    return new Node(kind, this.lexer.line, operator);
  }

  protected constant(value: Value): Node {
    return this.node(Kind.Constant, newGlobal(value));
  }

  /** $0. */
  protected record(): Node {
    return this.node(Kind.Field).add(this.constant(number(0)));
  }

  protected expression(least: Level = Level.Conditional): Node {
    checkNesting(++this.depth, this.lexer.line);
    let left = this.unary();
    for (let level = this.level(); level >= least; level = this.level()) left = this.binary(left, level);
    this.depth--;
    return left;
  }

  /** The operand of a redirection of output. */
  protected destination(): Node {
    return this.expression(Level.Concatenate);
  }

  protected expressions(list: Node): Node {
    do {
      this.lexer.skipNewlines();
      list.add(this.expression());
    } while (this.lexer.take(","));
    return list;
  }

  /** The expressions up to `closer`, which it passes. */
  private enclosed(list: Node, closer: string): Node {
    const wasPrinting = this.isPrinting;
    this.isPrinting = false;
    if (list.kind != Kind.Call || !this.lexer.sees(closer)) this.expressions(list);
    this.isPrinting = wasPrinting;
    this.lexer.expect(closer);
    return list;
  }

  /** After a [. */
  protected subscript(): Node {
    return this.asSubscript(this.enclosed(this.node(Kind.List), "]"));
  }

  private asSubscript(node: Node): Node {
    if (node.kind != Kind.List) return node;
    const joined = this.node(Kind.Subscripts);
    for (let i = 0; i < node.children.length; i++) joined.add(node.children[i]);
    return node.children.length == 1 ? node.first : joined;
  }

  private variable(): Variable {
    if (this.lexer.token != Token.Name) this.lexer.unexpected();
    const name = this.lexer.advance();
    for (let i = 0; i < this.parameters.length; i++)
      if (this.parameters[i].name == name) return this.parameters[i];
    return this.script.global(name);
  }

  protected array(): Variable {
    const variable = this.variable();
    variable.isArray = true;
    return variable;
  }

  /** Of the binary operator that comes next. */
  private level(): Level {
    const lexer = this.lexer;
    if (lexer.token == Token.End || (this.isPrinting && lexer.seesOneOf(" > | "))) return Level.None;
    if (lexer.token != Token.Symbol || lexer.seesOneOf(" $ ( ! ++ -- ")) return Level.Concatenate;
    if (lexer.seesOneOf(" + - ")) return Level.Add;
    if (lexer.seesOneOf(" * / % ")) return Level.Multiply;
    if (lexer.seesOneOf(" < <= == != >= > ")) return Level.Compare;
    if (lexer.seesOneOf(" ~ !~ ")) return Level.Match;
    if (lexer.seesOneOf(" && || ")) return lexer.sees("&&") ? Level.And : Level.Or;
    if (lexer.seesOneOf(" ^ | ")) return lexer.sees("^") ? Level.Power : Level.Pipe;
    return lexer.sees("in") ? Level.In : lexer.sees("?") ? Level.Conditional : Level.None;
  }

  private binary(left: Node, level: Level): Node {
    if (level == Level.Concatenate) {
      return (left.kind == Kind.Concatenate ? left : this.node(Kind.Concatenate).add(left)).add(
        this.expression(level + 1),
      );
    }
    const operator = this.lexer.advance();
    if (level == Level.In) return this.node(Kind.Contains).add(this.asSubscript(left)).naming(this.array());
    if (level == Level.Pipe) return this.getline(Redirection.FromCommand).add(left);
    if (level <= Level.And) this.lexer.skipNewlines();
    if (level == Level.Conditional) return this.conditional(left);

    const node = this.nodeFor(operator, level).add(left);
    node.add(this.expression(level == Level.Power ? level : level + 1));
    return operator == "!~" ? this.node(Kind.Not).add(node) : node;
  }

  private nodeFor(operator: string, level: Level): Node {
    if (level >= Level.Add) return this.node(Kind.Arithmetic, Op.Add + ARITHMETIC.indexOf(operator));
    if (level != Level.Compare)
      return this.node(level == Level.Match ? Kind.Match : level == Level.And ? Kind.And : Kind.Or);
    const relations =
      (operator.includes("<") ? LESS : 0) |
      (operator.includes("=") ? EQUAL : 0) |
      (operator.includes(">") ? GREATER : 0);
    return this.node(Kind.Compare, operator == "!=" ? ANY_RELATION & ~EQUAL : relations);
  }

  private conditional(condition: Node): Node {
    const node = this.node(Kind.Conditional).add(condition).add(this.expression());
    this.lexer.expect(":");
    this.lexer.skipNewlines();
    return node.add(this.expression());
  }

  private unary(): Node {
    const lexer = this.lexer;
    if (lexer.take("!")) return this.node(Kind.Not).add(this.expression(Level.Power));
    if (lexer.seesOneOf(" + - ")) {
      const sign = this.constant(number(lexer.advance() == "-" ? -1 : 1));
      return this.node(Kind.Arithmetic, Op.Multiply).add(this.expression(Level.Power)).add(sign);
    }
    const operand = this.primary();
    if (!operand.isAssignable) return operand;
    if (lexer.seesOneOf(" ++ -- "))
      return this.node(Kind.Postfix).add(this.increment(lexer.advance(), operand));
    if (!lexer.seesOneOf(ASSIGNMENTS)) return operand;
    const operator = ARITHMETIC.indexOf(lexer.advance().charAt(0));
    lexer.skipNewlines();
    return this.node(operator < 0 ? Kind.Assign : Kind.Update, Op.Add + operator)
      .add(operand)
      .add(this.expression());
  }

  private increment(operator: string, target: Node): Node {
    if (!target.isAssignable) this.lexer.fail(`${operator} needs a variable, an element or a field`);
    return this.node(Kind.Update, operator == "++" ? Op.Add : Op.Subtract)
      .add(target)
      .add(this.constant(number(1)));
  }

  /** What a prefix operator applies to. */
  private tightOperand(): Node {
    checkNesting(++this.depth, this.lexer.line);
    const operand = this.lexer.seesOneOf(" + - ! ") ? this.unary() : this.primary();
    this.depth--;
    return operand;
  }

  private primary(): Node {
    const lexer = this.lexer;
    if (lexer.token == Token.Function) return this.call();
    if (lexer.token == Token.String) return this.constant(fromString(lexer.advance()));
    if (lexer.token == Token.Number) {
      const literal = this.constant(number(lexer.number));
      lexer.advance();
      return literal;
    }
    if (lexer.take("$")) return this.node(Kind.Field).add(this.tightOperand());
    if (lexer.take("(")) return this.enclosed(this.node(Kind.List), ")");
    if (lexer.seesOneOf(" ++ -- ")) return this.increment(lexer.advance(), this.tightOperand());
    if (lexer.seesOneOf(" / /= ")) return this.regex();
    if (lexer.sees("getline")) return this.getlineFromFile();

    const variable = this.variable();
    if (!lexer.take("["))
      return this.node(variable.slot == Special.NF ? Kind.FieldCount : Kind.Variable).naming(variable);
    variable.isArray = true;
    return this.node(Kind.Element).naming(variable).add(this.subscript());
  }

  private regex(): Node {
    const node = this.node(Kind.Regex, newGlobal(regexLiteral(this.lexer.takeRegex())));
    if (hasFault) reportFault(node.line);
    return node;
  }

  private call(): Node {
    const call = this.node(Kind.Call);
    call.name = this.lexer.advance();
    call.operator = builtinNamed(call.name);
    this.script.calls.push(call);
    if (call.operator != Builtin.Length || this.lexer.sees("(")) {
      this.lexer.expect("(");
      this.enclosed(call, ")");
    }
    const isSubstitution = call.operator == Builtin.Sub || call.operator == Builtin.Gsub;
    const lacksText = call.children.length == (isSubstitution ? 2 : call.operator == Builtin.Length ? 0 : -1);
    return lacksText ? call.add(this.record()) : call;
  }

  /** The caller adds the source. */
  private getline(source: Redirection): Node {
    this.lexer.expect("getline");
    const hasTarget = this.lexer.token == Token.Name || this.lexer.sees("$");
    return this.node(Kind.Getline, source).add(hasTarget ? this.primary() : this.record());
  }

  private getlineFromFile(): Node {
    const node = this.getline(Redirection.None);
    if (!this.lexer.take("<")) return node;
    node.operator = Redirection.FromFile;
    return node.add(this.expression(Level.Add));
  }
}
