/** Compiling expressions. */
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { Builtin, FIRST_IMPURE, parameterOf } from "./builtins";
import { Instruction, INSTRUCTION_SIZE, Op, Redirection } from "./code";
import { dieAt } from "./fault";
import { checkNesting, Kind, newGlobal, Node, Script, Variable } from "./tree";
import { ANY_RELATION, number, UNSET } from "./value";

export class Emitter {
  readonly code: ByteBuffer = new ByteBuffer(0);
  /** While the code is being written, a jump's target is a label: an index in this list of places. */
  private readonly labels: i32[] = [];
  protected line: i32 = 1;
  protected depth: i32 = 0;
  /** The slots of some constants, and of the variable that `pin` uses. */
  protected readonly unset: i32 = newGlobal(UNSET);
  private readonly zero: i32 = newGlobal(number(0));
  private readonly one: i32 = newGlobal(number(1));
  private readonly pinned: Variable = new Variable("", newGlobal());

  constructor(protected readonly script: Script) {}

  get length(): i32 {
    return this.code.length / INSTRUCTION_SIZE;
  }

  /** The result is valid until the next is emitted. */
  protected emit(op: Op, operand: i32 = 0, count: i32 = 0): Instruction {
    const instruction = changetype<Instruction>(this.code.reserve(INSTRUCTION_SIZE));
    this.code.length += INSTRUCTION_SIZE;
    instruction.op = op;
    instruction.operand = operand;
    instruction.count = count;
    instruction.line = this.line;
    return instruction;
  }

  protected newLabel(): i32 {
    return this.labels.push(0) - 1;
  }

  protected place(label: i32): void {
    this.labels[label] = this.length;
  }

  protected jump(op: Op, label: i32, operand: i32 = 0): void {
    this.emit(op, operand).target = label;
  }

  protected resolveLabels(): void {
    for (let at = 0; at < this.code.length; at += INSTRUCTION_SIZE) {
      const instruction = changetype<Instruction>(this.code.address + at);
      instruction.target = this.labels[instruction.target];
    }
  }

  /** Leaves the value of `node` on the stack. */
  protected value(node: Node): void {
    checkNesting(++this.depth, (this.line = node.line));
    // prettier-ignore
    switch (node.kind) {
      case Kind.Constant: this.emit(Op.Load, node.operator); break;
      case Kind.Variable: this.emit(Op.Load, scalarSlot(node)); break;
      case Kind.Element: this.operation(node, Op.LoadElement, node.variable!.slot); break;
      case Kind.Field: this.operation(node, Op.Field); break;
      case Kind.FieldCount: this.emit(Op.FieldCount); break;
      case Kind.Subscripts: this.operation(node, Op.JoinSubscripts); break;
      case Kind.Concatenate: this.operation(node, Op.Concatenate); break;
      case Kind.Compare: this.operation(node, Op.Compare, node.operator); break;
      case Kind.Contains: this.operation(node, Op.Contains, node.variable!.slot); break;
      case Kind.Regex:
      case Kind.Match: this.match(node); break;
      case Kind.Arithmetic: this.arithmetic(node); break;
      case Kind.Assign:
      case Kind.Update: this.assignment(node, false); break;
      case Kind.Postfix: this.postfix(node.first); break;
      case Kind.Call: this.call(node); break;
      case Kind.Getline: this.getline(node); break;
      case Kind.Conditional: this.choice(node.first, node.second, node.third); break;
      case Kind.List: {
        if (node.children.length > 1) dieAt(node.line, "a list in parentheses must be printed, or come before 'in'");
        this.value(node.first);
        break;
      }
      default: this.choice(node, this.constant(this.one), this.constant(this.zero));
    }
    this.depth--;
  }

  /** Carries out `node`, and leaves nothing on the stack. */
  protected effect(node: Node): void {
    if (node.kind == Kind.Postfix) node = node.first;
    if (node.kind == Kind.Assign || node.kind == Kind.Update) return this.assignment(node, true);
    this.value(node);
    this.emit(Op.Pop);
  }

  /** Jumps to `label` if the truth of `node` is `wanted`. */
  protected branch(node: Node, wanted: bool, label: i32): void {
    checkNesting(++this.depth, node.line);
    if (node.kind == Kind.Not || (node.kind == Kind.List && node.children.length == 1)) {
      this.branch(node.first, wanted != (node.kind == Kind.Not), label);
    } else if (node.kind == Kind.And || node.kind == Kind.Or) {
      const decisive = node.kind == Kind.Or;
      const after = this.newLabel();
      this.branch(node.first, decisive, decisive == wanted ? label : after);
      this.branch(node.second, wanted, label);
      this.place(after);
    } else if (node.kind == Kind.Compare) {
      this.values(node);
      this.jump(Op.JumpIfRelated, label, wanted ? node.operator : ANY_RELATION & ~node.operator);
    } else {
      this.value(node);
      this.jump(wanted ? Op.JumpIfTrue : Op.JumpIfFalse, label);
    }
    this.depth--;
  }

  /** Assigns the value on the stack to `target`. */
  protected store(target: Node, discards: bool, op: Op = Op.Store): Instruction {
    this.values(target);
    if (target.kind == Kind.Field) op = Op.StoreField;
    if (target.kind == Kind.FieldCount) op = Op.StoreFieldCount;
    const slot =
      target.kind == Kind.Variable
        ? scalarSlot(target)
        : target.kind == Kind.Element
          ? target.variable!.slot
          : 0;
    const instruction = this.emit(op, slot);
    instruction.isElement = target.kind == Kind.Element;
    instruction.discards = discards;
    return instruction;
  }

  protected values(node: Node): void {
    for (let i = 0; i < node.children.length; i++) this.value(node.children[i]);
  }

  protected operation(node: Node, op: Op, operand: i32 = 0): void {
    this.values(node);
    this.emit(op, operand, node.children.length);
  }

  private constant(slot: i32): Node {
    return new Node(Kind.Constant, this.line, slot);
  }

  /** For a value that is wanted only as a number. */
  private numeric(node: Node): void {
    if (node.kind == Kind.Field) this.operation(node, Op.FieldAsNumber);
    else this.value(node);
  }

  /** For a place where a regular expression stands for itself, and not for whether $0 matches it. */
  private pattern(node: Node): void {
    if (node.kind == Kind.Regex) this.emit(Op.Load, node.operator);
    else this.value(node);
  }

  private match(node: Node): void {
    this.value(
      node.kind == Kind.Match ? node.first : new Node(Kind.Field, node.line).add(this.constant(this.zero)),
    );
    this.pattern(node.kind == Kind.Match ? node.second : node);
    this.emit(Op.Match);
  }

  private arithmetic(node: Node): void {
    this.numeric(node.first);
    this.numeric(node.second);
    this.emit(node.operator);
  }

  private choice(condition: Node, whenTrue: Node, whenFalse: Node): void {
    const otherwise = this.newLabel();
    const after = this.newLabel();
    this.branch(condition, false, otherwise);
    this.value(whenTrue);
    this.jump(Op.Jump, after);
    this.place(otherwise);
    this.value(whenFalse);
    this.place(after);
  }

  /**
   * For a target that is both read and assigned: works out its subscript now, and returns a target
   * that uses the result. None of the program's own code may run between the two uses.
   */
  private pin(target: Node): Node {
    if (target.children.length == 0 || target.first.kind == Kind.Constant) return target;
    const subscript = new Node(Kind.Variable, target.line).naming(this.pinned);
    this.value(target.first);
    this.store(subscript, true);
    const result = new Node(target.kind, target.line).add(subscript);
    result.variable = target.variable;
    return result;
  }

  private assignment(node: Node, discards: bool): void {
    let target = node.first;
    if (node.kind == Kind.Assign) this.value(node.second);
    else this.numeric(node.second);
    if (node.kind == Kind.Update && (target.kind == Kind.Field || target.kind == Kind.FieldCount)) {
      this.numeric((target = this.pin(target)));
      this.emit(Op.Swap);
      this.emit(node.operator);
    }
    this.store(target, discards, node.kind == Kind.Update ? Op.Update : Op.Store).operator = u8(
      node.operator,
    );
  }

  private postfix(update: Node): void {
    const target = this.pin(update.first);
    this.arithmetic(new Node(Kind.Arithmetic, update.line, Op.Multiply).add(target).add(update.second));
    this.assignment(new Node(Kind.Update, update.line, update.operator).add(target).add(update.second), true);
  }

  /** Under a text on the stack is a status. If that is positive, the text is assigned. Only the status stays. */
  private storeResult(target: Node): void {
    const after = this.newLabel();
    this.jump(Op.JumpIfNoResult, after);
    this.store(target, true);
    this.place(after);
  }

  private getline(node: Node): void {
    if (node.operator != Redirection.None) this.value(node.second);
    this.emit(Op.Getline, node.operator);
    this.storeResult(node.first);
  }

  private call(node: Node): void {
    const builtin = node.operator;
    let target: Node | null = null;
    for (let i = 0; i < node.children.length; i++) {
      const argument = node.children[i];
      const parameter = builtin == Builtin.None ? "e" : parameterOf(builtin, i);
      const isArray = argument.kind == Kind.Variable && argument.variable!.isArray;
      if (isArray && "ae".includes(parameter)) this.emit(Op.LoadTable, argument.variable!.slot);
      else if (parameter == "r") this.pattern(argument);
      else if (parameter == "t" && argument.isAssignable) this.value((target = this.pin(argument)));
      else this.value(argument);
    }
    this.line = node.line;
    if (builtin == Builtin.None) return this.callDefined(node);
    this.emit(builtin < FIRST_IMPURE ? Op.Pure : Op.Builtin, builtin, node.children.length);
    if (target) this.storeResult(target);
    else if (builtin == Builtin.Sub || builtin == Builtin.Gsub) this.emit(Op.Pop);
  }

  private callDefined(node: Node): void {
    const definition = this.script.functions.get(node.name);
    for (let i = node.children.length; i < definition.parameters.length; i++) this.emit(Op.Load, this.unset);
    this.emit(Op.Call, 0, definition.parameters.length).target = definition.entry;
  }
}

function scalarSlot(node: Node): i32 {
  const variable = node.variable!;
  if (variable.isArray) dieAt(node.line, `attempt to use the array ${variable.name} as a scalar`);
  return variable.slot;
}
