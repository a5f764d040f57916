/** The grammar of lists and pipelines, by recursive descent. */
import { Char, isOneOf } from "../characters";
import { parseCompound } from "./compound";
import { Lexer, Token, TokenKind } from "./lexer";
import { errorsToOutput, parseSimple } from "./simple";
import { AndOr, Command, Kind, List, Timed, Wrapper } from "./tree";

/** What can follow a list. */
// prettier-ignore
const CLOSERS: StaticArray<string> = [")", "}", ";;", ";&", ";;&", "do", "done", "elif", "else", "esac", "fi", "then"];

export class Parser extends Lexer {
  /** The commands up to the end of a line, which is as far as the shell reads before it runs them. Null at the end. */
  parseLine(): List | null {
    this.source.beginCommand();
    if (this.peekCommand().kind == TokenKind.End) return null;
    const list = new List(Kind.Sequence);
    while (!this.isAtLineEnd()) {
      if (!this.parseItem(list) && !this.isAtLineEnd()) this.unexpected();
    }
    this.take();
    return list;
  }

  /** Any number of commands and then `closer`, which is "" for the end of the source. */
  parseThrough(closer: string): Command {
    const list = this.parseList(true);
    if (closer != "") this.expect(closer);
    else if (this.peek().kind != TokenKind.End) this.unexpected();
    return list.commands.length == 1 ? list.commands[0] : list;
  }

  /** The commands inside a compound command. */
  parseList(mayBeEmpty: bool = false): List {
    const list = new List(Kind.Sequence);
    this.source.descend();
    while (this.skipToCommand().kind != TokenKind.End && !CLOSERS.includes(this.peek().symbol)) {
      if (!this.parseItem(list) && !this.isAt("\n")) break;
    }
    this.source.ascend();
    if (list.commands.length == 0 && !mayBeEmpty) this.unexpected();
    return list;
  }

  /** The same, but a single command stands for itself. */
  parseBody(mayBeEmpty: bool = false): Command {
    const list = this.parseList(mayBeEmpty);
    return list.commands.length == 1 ? list.commands[0] : list;
  }

  skipToCommand(): Token {
    while (this.peekCommand().symbol == "\n") this.take();
    return this.peek();
  }

  /** Notes that `command` was written from `first` to the last token taken. */
  located(command: Command, first: Token): Command {
    command.line = first.line;
    command.script = this.source.text;
    command.start = first.start;
    command.end = this.takenEnd;
    return command;
  }

  private isAtLineEnd(): bool {
    return this.peekCommand().kind == TokenKind.End || this.isAt("\n");
  }

  /** Adds one command to `list`. Returns whether a ; or an & ended it. */
  private parseItem(list: List): bool {
    const first = this.peek();
    const command = this.parseAndOr();
    const isBackground = this.isAt("&");
    list.commands.push(isBackground ? this.located(new Wrapper(Kind.Background, command), first) : command);
    return this.accept("&") || this.accept(";");
  }

  private parseAndOr(): Command {
    const first = this.peek();
    const pipeline = this.parseNegation();
    if (!this.isAt("&&") && !this.isAt("||")) return pipeline;
    const list = new AndOr(Kind.AndOr);
    list.commands.push(pipeline);
    while (this.isAt("&&") || this.isAt("||")) {
      list.needsSuccess.push(this.take().symbol == "&&");
      this.skipToCommand();
      list.commands.push(this.parseNegation());
    }
    return this.located(list, first);
  }

  private parseNegation(): Command {
    const first = this.peekCommand();
    if (this.isAtTimeKeyword()) return this.located(this.parseTimed(), first);
    if (!this.accept("!")) return this.parsePipeline();
    this.source.descend();
    const negated = this.parseNegation();
    this.source.ascend();
    return this.located(new Wrapper(Kind.Not, negated), first);
  }

  /** With any option but -p, it is the program of that name. */
  private isAtTimeKeyword(): bool {
    if (!this.isAt("time")) return false;
    this.skipBlanks();
    return this.source.peek() != Char.Minus || isOneOf(this.source.peekSecond(), "p");
  }

  private parseTimed(): Command {
    this.take();
    const isPortable = this.accept("-p");
    if (this.isAtLineEnd() || this.isAt(";")) return new Timed(new List(Kind.Sequence), isPortable);
    this.source.descend();
    const body = this.parseNegation();
    this.source.ascend();
    return new Timed(body, isPortable);
  }

  private parsePipeline(): Command {
    const first = this.peek();
    let stage = this.parseCommand();
    if (!this.isAt("|") && !this.isAt("|&")) return stage;
    const pipeline = new List(Kind.Pipeline);
    pipeline.commands.push(stage);
    while (this.isAt("|") || this.isAt("|&")) {
      if (this.take().symbol == "|&") stage.addRedirection(errorsToOutput());
      this.skipToCommand();
      stage = this.parseCommand();
      pipeline.commands.push(stage);
    }
    return this.located(pipeline, first);
  }

  private parseCommand(): Command {
    const first = this.peekCommand();
    const compound = parseCompound(this);
    if (compound) return compound;
    if (CLOSERS.includes(first.symbol) || first.symbol == "!" || first.symbol == "in") this.unexpected();
    return this.located(parseSimple(this), first);
  }
}
