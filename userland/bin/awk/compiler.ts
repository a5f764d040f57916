/** Compiling statements, and the program as a whole. */
import { Op, Redirection } from "./code";
import { Emitter } from "./emitter";
import { Kind, Node } from "./tree";

export class Compiler extends Emitter {
  /** The labels that break, continue, next and exit lead to. */
  private loopEnd: i32 = 0;
  private loopStep: i32 = 0;
  private nextRecord: i32 = 0;
  private ending: i32 = 0;

  compile(): void {
    const script = this.script;
    const functions = script.functions.values();
    this.nextRecord = this.newLabel();
    this.ending = this.newLabel();
    for (let i = 0; i < functions.length; i++) functions[i].entry = this.newLabel();

    this.statement(script.begin);
    this.place(this.nextRecord);
    if (script.rules.children.length + script.end.children.length > 0) {
      const rules = this.newLabel();
      this.jump(Op.JumpIfRecord, rules);
      this.jump(Op.NextRecord, this.ending);
      this.place(rules);
      this.statement(script.rules);
      this.jump(Op.Jump, this.nextRecord);
    }
    this.place(this.ending);
    // An exit among the END actions comes here a second time.
    this.emit(Op.BeginEnding);
    this.statement(script.end);
    this.emit(Op.Halt);

    for (let i = 0; i < functions.length; i++) {
      this.place(functions[i].entry);
      this.statement(functions[i].body!.add(new Node(Kind.Return, this.line)));
    }
    this.resolveLabels();
  }

  private statement(node: Node): void {
    this.line = node.line;
    // prettier-ignore
    switch (node.kind) {
      case Kind.Nothing: break;
      case Kind.Block: for (let i = 0; i < node.children.length; i++) this.statement(node.children[i]); break;
      case Kind.If: this.ifStatement(node); break;
      case Kind.For:
      case Kind.Do:
      case Kind.ForIn: this.loop(node); break;
      case Kind.Print:
      case Kind.Printf: this.print(node); break;
      case Kind.Delete: this.operation(node, node.children.length > 0 ? Op.Delete : Op.Clear, node.variable!.slot); break;
      case Kind.Break: this.jump(Op.Jump, this.loopEnd); break;
      case Kind.Continue: this.jump(Op.Jump, this.loopStep); break;
      case Kind.Next:
      case Kind.NextFile:
      case Kind.Exit: this.abandon(node); break;
      case Kind.Return: {
        if (node.children.length == 0) this.emit(Op.Load, this.unset);
        this.operation(node, Op.Return);
        break;
      }
      default: this.effect(node);
    }
  }

  private ifStatement(node: Node): void {
    const otherwise = this.newLabel();
    const after = this.newLabel();
    this.branch(node.first, false, otherwise);
    this.statement(node.second);
    if (node.third.kind != Kind.Nothing) this.jump(Op.Jump, after);
    this.place(otherwise);
    this.statement(node.third);
    this.place(after);
  }

  private loop(node: Node): void {
    const outerEnd = this.loopEnd;
    const outerStep = this.loopStep;
    this.loopEnd = this.newLabel();
    this.loopStep = this.newLabel();
    if (node.kind == Kind.ForIn) this.loopOverKeys(node);
    else this.loopWhile(node);
    this.loopEnd = outerEnd;
    this.loopStep = outerStep;
  }

  /** The test is at the bottom, so that each round takes one jump. */
  private loopWhile(node: Node): void {
    const body = this.newLabel();
    const test = this.newLabel();
    if (node.kind == Kind.For) this.jump(Op.Jump, test);
    this.place(body);
    this.statement(node.third);
    this.place(this.loopStep);
    this.statement(node.second);
    this.place(test);
    this.branch(node.first, true, body);
    this.place(this.loopEnd);
  }

  private loopOverKeys(node: Node): void {
    this.emit(Op.PushKeys, node.variable!.slot);
    this.place(this.loopStep);
    this.jump(Op.JumpIfNoKey, this.loopEnd);
    this.store(node.first, true);
    this.statement(node.second);
    this.jump(Op.Jump, this.loopStep);
    this.place(this.loopEnd);
    this.emit(Op.DropKeys);
  }

  private print(node: Node): void {
    this.values(node.first);
    if (node.operator != Redirection.None) this.value(node.second);
    this.emit(node.kind == Kind.Print ? Op.Print : Op.Printf, node.operator, node.first.children.length);
  }

  private abandon(node: Node): void {
    if (node.kind == Kind.NextFile) this.emit(Op.NextFile);
    if (node.children.length > 0) this.operation(node, Op.SetStatus);
    this.emit(Op.Unwind);
    this.jump(Op.Jump, node.kind == Kind.Exit ? this.ending : this.nextRecord);
  }
}
