/** Parsing rules, functions and statements. */
import { Builtin, builtinNamed, FIRST_EXTENSION } from "./builtins";
import { Redirection } from "./code";
import { ExpressionParser } from "./expressions";
import { Token } from "./lexer";
import { checkNesting, Definition, Kind, newGlobal, Node, Variable } from "./tree";
import { number } from "./value";

const TERMINATORS = " ; \n } ";

export class Parser extends ExpressionParser {
  private loopDepth: i32 = 0;
  private isInFunction: bool = false;
  private isInBeginOrEnd: bool = false;

  /** Fills in the script. */
  parse(): void {
    const lexer = this.lexer;
    lexer.advance();
    for (this.skipTerminators(); lexer.token != Token.End; this.skipTerminators()) {
      this.isInFunction = lexer.take("function");
      this.isInBeginOrEnd = !this.isInFunction && lexer.seesOneOf(" BEGIN END ");
      if (this.isInFunction) this.definition();
      else if (this.isInBeginOrEnd)
        (lexer.advance() == "BEGIN" ? this.script.begin : this.script.end).add(this.block());
      else this.script.rules.add(this.rule());
    }
  }

  private skipTerminators(): void {
    while (this.lexer.take("\n") || this.lexer.take(";"));
  }

  private definition(): void {
    const lexer = this.lexer;
    if (lexer.token != Token.Name && lexer.token != Token.Function) lexer.unexpected();
    const name = lexer.advance();
    const isReserved = builtinNamed(name) != Builtin.None && builtinNamed(name) < FIRST_EXTENSION;
    if (isReserved || this.script.functions.has(name)) lexer.fail(`function ${name} is already defined`);
    const definition = new Definition();
    this.script.functions.set(name, definition);
    this.parameters = definition.parameters;
    lexer.expect("(");
    while (!lexer.take(")")) {
      if (this.parameters.length > 0) lexer.expect(",");
      lexer.skipNewlines();
      if (lexer.token != Token.Name) lexer.unexpected();
      this.parameters.push(new Variable(lexer.advance(), ~this.parameters.length));
    }
    lexer.skipNewlines();
    definition.body = this.block();
    this.parameters = [];
  }

  private rule(): Node {
    if (this.lexer.sees("{")) return this.block();
    let pattern = this.expression();
    if (this.lexer.take(",")) {
      this.lexer.skipNewlines();
      pattern = this.range(pattern, this.expression());
    }
    if (!this.lexer.seesOneOf(" { ; \n ")) this.lexer.unexpected();
    const action = this.lexer.sees("{") ? this.block() : this.node(Kind.Print).add(this.node(Kind.List));
    return this.node(Kind.If).add(pattern).add(action).add(this.node(Kind.Nothing));
  }

  /** With a hidden variable, the pattern "first, last" is (within || first) && ((within = !last) || 1). */
  private range(first: Node, last: Node): Node {
    const within = this.node(Kind.Variable).naming(new Variable("", newGlobal()));
    const note = this.node(Kind.Assign).add(within).add(this.node(Kind.Not).add(last));
    const always = this.node(Kind.Or)
      .add(note)
      .add(this.constant(number(1)));
    return this.node(Kind.And).add(this.node(Kind.Or).add(within).add(first)).add(always);
  }

  private block(): Node {
    const block = this.node(Kind.Block);
    this.lexer.expect("{");
    for (this.skipTerminators(); !this.lexer.take("}"); this.skipTerminators()) block.add(this.statement());
    return block;
  }

  private statement(): Node {
    const lexer = this.lexer;
    checkNesting(++this.depth, lexer.line);
    lexer.skipNewlines();
    let node: Node;
    if (lexer.sees("{")) node = this.block();
    else if (lexer.take("if")) node = this.ifStatement();
    else if (lexer.take("for")) node = this.forStatement();
    else if (lexer.take("while"))
      node = this.node(Kind.For).add(this.condition()).add(this.node(Kind.Nothing)).add(this.body());
    else {
      node = lexer.sees(";")
        ? this.node(Kind.Nothing)
        : lexer.take("do")
          ? this.doStatement()
          : this.simpleStatement();
      if (!lexer.sees("}") && !lexer.take("\n")) lexer.expect(";");
    }
    this.depth--;
    return node;
  }

  private condition(): Node {
    this.lexer.expect("(");
    return this.upTo(")", this.expression());
  }

  private upTo(closer: string, node: Node): Node {
    this.lexer.expect(closer);
    this.lexer.skipNewlines();
    return node;
  }

  private body(): Node {
    this.loopDepth++;
    const body = this.statement();
    this.loopDepth--;
    return body;
  }

  private ifStatement(): Node {
    const node = this.node(Kind.If).add(this.condition()).add(this.statement());
    this.skipTerminators();
    return node.add(this.lexer.take("else") ? this.statement() : this.node(Kind.Nothing));
  }

  private doStatement(): Node {
    const body = this.body();
    this.skipTerminators();
    this.lexer.expect("while");
    this.lexer.expect("(");
    const node = this.node(Kind.Do).add(this.expression()).add(this.node(Kind.Nothing)).add(body);
    this.lexer.expect(")");
    return node;
  }

  private forStatement(): Node {
    const lexer = this.lexer;
    lexer.expect("(");
    const start = lexer.sees(";") ? this.node(Kind.Nothing) : this.simpleStatement();
    if (start.kind == Kind.Contains && start.first.isAssignable && lexer.take(")")) {
      return this.node(Kind.ForIn).naming(start.variable!).add(start.first).add(this.body());
    }
    const both = this.upTo(";", this.node(Kind.Block).add(start));
    const loop = this.node(Kind.For).add(
      this.upTo(";", lexer.sees(";") ? this.constant(number(1)) : this.expression()),
    );
    loop.add(this.upTo(")", lexer.sees(")") ? this.node(Kind.Nothing) : this.simpleStatement()));
    return both.add(loop.add(this.body()));
  }

  private simpleStatement(): Node {
    const lexer = this.lexer;
    if (lexer.seesOneOf(" print printf "))
      return this.print(lexer.advance() == "print" ? Kind.Print : Kind.Printf);
    if (lexer.take("delete")) {
      const node = this.node(Kind.Delete).naming(this.array());
      return lexer.take("[") ? node.add(this.subscript()) : node;
    }
    if (lexer.seesOneOf(" break continue "))
      return this.jump(this.loopDepth > 0, lexer.sees("break") ? Kind.Break : Kind.Continue);
    if (lexer.seesOneOf(" next nextfile "))
      return this.jump(!this.isInBeginOrEnd, lexer.sees("next") ? Kind.Next : Kind.NextFile);
    if (!lexer.seesOneOf(" exit return ")) return this.expression();
    const node = lexer.sees("exit") ? this.jump(true, Kind.Exit) : this.jump(this.isInFunction, Kind.Return);
    return lexer.seesOneOf(TERMINATORS) ? node : node.add(this.expression());
  }

  private jump(isAllowed: bool, kind: Kind): Node {
    const keyword = this.lexer.advance();
    if (!isAllowed) this.lexer.fail(`${keyword} is not allowed here`);
    return this.node(kind);
  }

  private print(kind: Kind): Node {
    const lexer = this.lexer;
    const node = this.node(kind);
    const list = this.node(Kind.List);
    this.isPrinting = true;
    if (kind == Kind.Printf || !(lexer.seesOneOf(TERMINATORS) || lexer.seesOneOf(" > >> | ) ")))
      this.expressions(list);
    node.add(list.children.length == 1 && list.first.kind == Kind.List ? list.first : list);
    if (lexer.take(">")) node.operator = Redirection.ToFile;
    else if (lexer.take(">>")) node.operator = Redirection.Appending;
    else if (lexer.take("|")) node.operator = Redirection.ToCommand;
    if (node.operator != Redirection.None) node.add(this.destination());
    this.isPrinting = false;
    return node;
  }
}
