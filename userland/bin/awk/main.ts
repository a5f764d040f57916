/**
 * A program goes from text to a tree (lexer, expressions, parser, link), from there to instructions
 * (emitter, compiler, code), and is then interpreted (compute, run).
 */
import { environ } from "../../lib/libc/crt/environment";
import { setFailureStatus } from "../../lib/libc/crt/exit";
import { die, shown } from "../../lib/libc/stdio/err";
import { Options } from "../../lib/libc/stdlib/getopt";
import { readScript } from "../../lib/libutil/text/script";
import { Compiler } from "./compiler";
import { noteSource } from "./fault";
import { MainInput } from "./input";
import { Lexer } from "./lexer";
import { link } from "./link";
import { Parser } from "./parser";
import { setRecord } from "./record";
import { Interpreter } from "./run";
import { Text } from "./text";
import { Script } from "./tree";
import { assign, fromString, inputValue, number, UNSET } from "./value";
import { globals, setSpecial, Special, SPECIAL_NAMES, tableIn } from "./variables";

const HELP = `usage: awk [-F SEPARATOR] [-v NAME=VALUE]... PROGRAM [FILE | NAME=VALUE]...
       awk [-F SEPARATOR] [-v NAME=VALUE]... -f SCRIPT... [FILE | NAME=VALUE]...

Runs a program of patterns and actions over the records of files.

  -F, --field-separator=SEPARATOR  sets FS
  -v, --assign=NAME=VALUE          sets a variable before the program begins
  -f, --file=SCRIPT                reads the program, or the next part of it, from SCRIPT

Beyond POSIX it has RT, RS as a regular expression, a third argument to match, and the functions
gensub, asort, asorti, systime, strftime, mktime, strtonum, and, or, xor, lshift and rshift.
Calls may nest 200000 deep, and the text of a program 1000 deep.

Lacks: gawk's IGNORECASE, FPAT, FIELDWIDTHS, PROCINFO, BEGINFILE, switch, |& and arrays of arrays.
`;

const TROUBLE = 2;
/** The first values of the special variables from FS to OFMT. */
const DEFAULTS: StaticArray<string> = [" ", " ", "\n", "\n", "\x1c", "%.6g", "%.6g"];

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const source = options.has("f") ? readScripts(options.values("f")) : commandLineProgram(options);
  const script = new Script();
  defineSpecials(script, options.operands);
  new Parser(new Lexer(source), script).parse();
  setFailureStatus(TROUBLE);
  link(script);
  const compiler = new Compiler(script);
  compiler.compile();

  const input = new MainInput(script.variables);
  for (let i = 0; i < options.given.length; i++) {
    const option = options.given[i];
    if (option.name == "F") input.tryAssignment("FS=" + option.value);
    if (option.name == "v" && !input.tryAssignment(option.value))
      options.usageError(`'${option.value}' is not NAME=VALUE`);
  }
  return new Interpreter(input).run(compiler.code);
}

function commandLineProgram(options: Options): string {
  noteSource("program", 1);
  return options.expectOperands(1).shift() + "\n";
}

function readScripts(paths: string[]): string {
  let source = "";
  for (let i = 0; i < paths.length; i++) {
    const text = readScript(paths[i]);
    if (text === null) {
      setFailureStatus(TROUBLE);
      die(shown(paths[i]));
    }
    noteSource(shown(paths[i]), source.split("\n").length);
    source += text!;
    if (!source.endsWith("\n")) source += "\n";
  }
  return source;
}

function defineSpecials(script: Script, operands: string[]): void {
  const names = SPECIAL_NAMES.split(" ");
  for (let i = 0; i < names.length; i++) script.global(names[i]).isArray = i >= Special.ARGV;
  for (let i = 0; i < DEFAULTS.length; i++) setSpecial(i, fromString(DEFAULTS[i]));
  for (let i = Special.NR; i <= Special.RLENGTH; i++) setSpecial(i, number(0));
  setRecord(UNSET);

  setSpecial(Special.ARGC, number(operands.length + 1));
  const argv = tableIn(globals.at(Special.ARGV));
  for (let i = 0; i <= operands.length; i++)
    assign(argv.cell(number(i)), inputValue(Text.from(i == 0 ? "awk" : operands[i - 1])));
  const variables = environ();
  const table = tableIn(globals.at(Special.ENVIRON));
  for (let i = 0; i < variables.length; i++) {
    const equals = variables[i].indexOf("=");
    assign(
      table.cell(fromString(variables[i].substring(0, equals))),
      inputValue(Text.from(variables[i].substring(equals + 1))),
    );
  }
}
