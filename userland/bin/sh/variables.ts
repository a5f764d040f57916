/**
 * Variables. A name has one Variable for the shell's whole life, set or not, so the parser looks it
 * up once and the tree points at it. A local is the same object, with its outer state saved on a stack.
 */
import { environ } from "../../lib/libc/crt/environment";
import { decimalValue } from "../../lib/libc/stdlib/digits";
import { compareStrings } from "../../lib/libc/string/bytes";
import { geteuid, getuid } from "../../lib/libc/sys/credentials";
import { getpid } from "../../lib/libc/sys/process";
import { getrandom } from "../../lib/libc/sys/random";
import { clock_gettime, SECOND } from "../../lib/libc/time/time";
import { isOn, Option } from "./options";
import { raiseError, shell } from "./state";

/** Where the value comes from. */
enum Origin {
  Stored,
  Line,
  Random,
  Seconds,
  Pid,
  Uid,
  EffectiveUid,
}

/** By Origin. */
const COMPUTED: StaticArray<string> = ["", "LINENO", "RANDOM", "SECONDS", "BASHPID", "UID", "EUID"];

export class Variable {
  /** Null while it is unset. */
  stored: string | null = null;
  origin: Origin = Origin.Stored;
  isExported: bool = false;
  isReadOnly: bool = false;
  /** Goes up at each change, so that whatever was derived from the value can tell that it is stale. */
  version: i32 = 0;

  constructor(readonly name: string) {}

  get value(): string | null {
    if (this.origin == Origin.Stored) return this.stored;
    return compute(this.origin).toString();
  }

  valueOr(fallback: string): string {
    const value = this.value;
    return value !== null ? value : fallback;
  }

  /** Raises an error, and returns false, if it is read-only. So does `unset`. */
  assign(value: string): bool {
    if (!this.mayChange()) return false;
    if (this.origin == Origin.Random) seed = u64(decimalValue(value)) + 1;
    else if (this.origin == Origin.Seconds)
      startTime = clock_gettime() - max(0, decimalValue(value)) * SECOND;
    else this.origin = Origin.Stored;
    if (isOn(Option.AllExport)) this.isExported = true;
    this.store(value);
    return true;
  }

  unset(): bool {
    if (!this.mayChange()) return false;
    this.origin = Origin.Stored;
    this.isExported = false;
    this.store(null);
    return true;
  }

  store(value: string | null): void {
    this.stored = value;
    this.version++;
  }

  private mayChange(): bool {
    if (this.isReadOnly) raiseError(`${this.name}: is read only`);
    return !this.isReadOnly;
  }
}

const byName = new Map<string, Variable>();

export function variable(name: string): Variable {
  if (!byName.has(name)) byName.set(name, new Variable(name));
  return byName.get(name);
}

export const DEFAULT_IFS = " \t\n";
export const IFS = variable("IFS");
export const PATH = variable("PATH");
/** $_ */
export const LAST_ARGUMENT = variable("_");

export function valueOf(name: string, fallback: string = ""): string {
  return variable(name).valueOr(fallback);
}

export function sortedVariables(): Variable[] {
  return byName
    .keys()
    .sort(compareStrings)
    .map<Variable>((name: string): Variable => byName.get(name));
}

export function importEnvironment(): void {
  startTime = clock_gettime();
  for (let origin = Origin.Line; origin < COMPUTED.length; origin++)
    variable(COMPUTED[origin]).origin = origin;
  const entries = environ();
  for (let i = 0; i < entries.length; i++) {
    const equals = entries[i].indexOf("=");
    if (equals <= 0) continue;
    const imported = variable(entries[i].substring(0, equals));
    imported.store(entries[i].substring(equals + 1));
    imported.isExported = true;
  }
}

/** The "NAME=value" strings for a program. */
export function exportedEnvironment(): string[] {
  const all = byName.values();
  const entries = new Array<string>();
  for (let i = 0; i < all.length; i++) {
    const value: string | null = all[i].isExported ? all[i].value : null;
    if (value !== null) entries.push(`${all[i].name}=${value}`);
  }
  return entries;
}

let startTime: i64 = 0;
/** 0 until the first random number is wanted. */
let seed: u64 = 0;

/** For a subshell, which would otherwise repeat its parent's numbers. */
export function forgetRandomSeed(): void {
  seed = 0;
}

/** Fifteen bits from a linear congruential generator, with Knuth's constants. */
function nextRandom(): i64 {
  if (seed == 0) {
    const bytes = memory.data(sizeof<u64>(), 8);
    getrandom(bytes, sizeof<u64>());
    seed = load<u64>(bytes);
  }
  seed = seed * 0x5851f42d4c957f2d + 0x14057b7ef767814f;
  return i64(seed >> (64 - 15));
}

function compute(origin: Origin): i64 {
  if (origin == Origin.Line) return shell.line;
  if (origin == Origin.Random) return nextRandom();
  if (origin == Origin.Seconds) return (clock_gettime() - startTime) / SECOND;
  return origin == Origin.Pid ? getpid() : origin == Origin.Uid ? getuid() : geteuid();
}

/** A variable's state outside the scope that has made it local. */
class Shadowed {
  private readonly stored: string | null;
  private readonly origin: Origin;
  private readonly isExported: bool;
  private readonly isReadOnly: bool;

  constructor(readonly variable: Variable) {
    this.stored = variable.stored;
    this.origin = variable.origin;
    this.isExported = variable.isExported;
    this.isReadOnly = variable.isReadOnly;
  }

  restore(): void {
    this.variable.store(this.stored);
    this.variable.origin = this.origin;
    this.variable.isExported = this.isExported;
    this.variable.isReadOnly = this.isReadOnly;
  }
}

const shadowed = new Array<Shadowed>();

/** Returns the mark that closes the scope. */
export function openScope(): i32 {
  return shadowed.length;
}

/** What has been made local from `end` on belongs to an outer scope, and stays, as in `LANG=C local x`. */
export function closeScope(mark: i32, end: i32 = shadowed.length): void {
  if (end == mark) return;
  for (let i = end - 1; i >= mark; i--) shadowed[i].restore();
  for (let i = end; i < shadowed.length; i++) shadowed[mark + i - end] = shadowed[i];
  shadowed.length -= end - mark;
}

/** Returns false if the scope that began at `mark` has it already. */
export function makeLocal(local: Variable, mark: i32): bool {
  for (let i = mark; i < shadowed.length; i++) if (shadowed[i].variable == local) return false;
  shadowed.push(new Shadowed(local));
  return true;
}
