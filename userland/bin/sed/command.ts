/** A parsed script is a flat list of commands. A block is a jump past its end. */
import { Input } from "../../lib/libc/stdio/input";
import { Regex } from "../../lib/libregex/regex";
import { Substitution } from "../../lib/libregex/substitution";
import { Sink } from "./streams";
import { Translation } from "./translation";

/** Each is its letter. */
export enum Verb {
  Label = 0x3a, // :
  PutNumber = 0x3d, // =
  DeleteFirst = 0x44, // D
  PutFileName = 0x46, // F
  GetMore = 0x47, // G
  HoldMore = 0x48, // H
  NextMore = 0x4e, // N
  PrintFirst = 0x50, // P
  QuitSilently = 0x51, // Q
  ReadLine = 0x52, // R
  BranchUnlessChanged = 0x54, // T
  WriteFirst = 0x57, // W
  Append = 0x61, // a
  Branch = 0x62, // b
  Change = 0x63, // c
  Delete = 0x64, // d
  Get = 0x67, // g
  Hold = 0x68, // h
  Insert = 0x69, // i
  List = 0x6c, // l
  Next = 0x6e, // n
  Print = 0x70, // p
  Quit = 0x71, // q
  Read = 0x72, // r
  Substitute = 0x73, // s
  BranchIfChanged = 0x74, // t
  Write = 0x77, // w
  Exchange = 0x78, // x
  Translate = 0x79, // y
  Zap = 0x7a, // z
  Block = 0x7b, // {
}

export enum AddressKind {
  Line,
  /** first~step */
  Step,
  Last,
  Pattern,
  /** +N and ~N, which can only end a range. */
  Following,
  Multiple,
}

export class Address {
  step: i64 = 0;
  /** Null for the empty pattern, which stands for the last one used. */
  regex: Regex | null = null;

  constructor(
    readonly kind: AddressKind,
    readonly number: i64 = 0,
  ) {}

  get isLineZero(): bool {
    return this.kind == AddressKind.Line && this.number == 0;
  }
}

export enum Range {
  Unopened,
  Open,
  Closed,
}

export class Command {
  verb: Verb = Verb.Label;
  first: Address | null = null;
  last: Address | null = null;
  isNegated: bool = false;
  range: Range = Range.Unopened;
  /** Where an open range ends, if a number says. */
  lastLine: i64 = 0;

  /** Text with its newline, a label, or a file's name. */
  text: string = "";
  /** The index of the command to jump to, an exit status, or a width. */
  number: i32 = 0;
  sink: Sink | null = null;
  /** What R reads. */
  input: Input | null = null;

  // For s.
  regex: Regex | null = null;
  substitution: Substitution | null = null;
  prints: bool = false;
  /** For y: what each character becomes. */
  translation: Translation | null = null;
}
