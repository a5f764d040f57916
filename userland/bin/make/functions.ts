/** GNU make's functions. */
import { glob } from "../../lib/libc/fs/glob";
import { dirname, joinPath } from "../../lib/libc/fs/path";
import { realpath } from "../../lib/libc/fs/realpath";
import { die } from "../../lib/libc/stdio/err";
import { Input, readRest } from "../../lib/libc/stdio/input";
import { stdout } from "../../lib/libc/stdio/output";
import { popen } from "../../lib/libc/stdio/popen";
import { parseInteger } from "../../lib/libc/stdlib/number";
import { compareStrings, NEWLINE, replaceAll } from "../../lib/libc/string/bytes";
import { trim } from "../../lib/libc/string/trim";
import { getcwd } from "../../lib/libc/sys/names";
import { waitFor } from "../../lib/libc/sys/process";
import { expand } from "./expand";
import { MakefileReader } from "./read";
import { complain, stop } from "./report";
import { globalScope, ORIGIN_NAMES, Scope } from "./variables";
import { directoryPart, filter, substitutePattern, withoutRepeats, words } from "./words";

/** By how many arguments they take. Each name has a space on both sides. */
const ON_EACH_NAME = " dir notdir suffix basename wildcard abspath realpath ";
const TAKE_ONE = " strip sort words firstword lastword shell info warning error eval value origin flavor ";
const TAKE_TWO = " findstring filter filter-out word addprefix addsuffix join ";
const TAKE_THREE = " subst patsubst wordlist foreach if ";
const TAKE_ANY = " and or call ";
const UNSUPPORTED = " file guile let intcmp ";
const ANY_NUMBER = i32.MAX_VALUE;

/** 0 if there is no such function. */
export function mostArguments(name: string): i32 {
  const key = ` ${name} `;
  if (UNSUPPORTED.includes(key)) stop(`the function '${name}' is not supported`);
  if (ON_EACH_NAME.includes(key) || TAKE_ONE.includes(key)) return 1;
  return TAKE_TWO.includes(key) ? 2 : TAKE_THREE.includes(key) ? 3 : TAKE_ANY.includes(key) ? ANY_NUMBER : 0;
}

/** `args` have not been expanded, since some functions expand them more or less often than once. */
export function callFunction(name: string, args: string[], scope: Scope): string {
  const most = mostArguments(name);
  if (args.length < (name == "if" ? 2 : most == ANY_NUMBER ? 1 : most)) {
    stop(`insufficient number of arguments (${args.length}) to function '${name}'`);
  }
  if (name == "foreach")
    return forEach(trim(expand(args[0], scope)), words(expand(args[1], scope)), args[2], scope);
  if (name == "if") {
    const chosen = expand(trim(args[0]), scope) != "" ? 1 : 2;
    return chosen < args.length ? expand(args[chosen], scope) : "";
  }
  const isLogical = name == "and" || name == "or";
  for (let i = 0; i < args.length; i++) {
    args[i] = expand(isLogical ? trim(args[i]) : args[i], scope);
    if (isLogical && (i == args.length - 1 || (args[i] == "") == (name == "and"))) return args[i];
  }
  if (name == "call") return call(args, scope);
  if (ON_EACH_NAME.includes(` ${name} `)) return onEachName(name, args[0]);
  return most == 1
    ? unary(name, args[0], scope)
    : most == 2
      ? binary(name, args[0], args[1])
      : ternary(name, args);
}

function forEach(name: string, list: string[], body: string, outer: Scope): string {
  const scope = new Scope(outer);
  for (let i = 0; i < list.length; i++) {
    scope.define(name, list[i]);
    list[i] = expand(body, scope);
  }
  return list.join(" ");
}

function call(args: string[], outer: Scope): string {
  const name = trim(args[0]);
  if (mostArguments(name) > 0) return callFunction(name, args.slice(1), outer);
  const scope = new Scope(outer);
  // The arguments of an outer call must not show through.
  for (let i = 0; i < args.length || outer.find(i.toString()); i++)
    scope.define(i.toString(), i < args.length ? args[i] : "");
  const variable = outer.find(name);
  return !variable ? "" : variable.isSimple ? variable.value : expand(variable.value, scope);
}

function onEachName(operation: string, text: string): string {
  const names = words(text);
  const results = new Array<string>();
  for (let i = 0; i < names.length; i++) {
    const result = onName(operation, names[i]);
    if (result != "" || operation == "notdir" || operation == "basename") results.push(result);
  }
  return results.join(" ");
}

function onName(operation: string, name: string): string {
  const directory = directoryPart(name);
  const dot = name.lastIndexOf(".") >= directory.length ? name.lastIndexOf(".") : name.length;
  if (operation == "dir") return directory == "" ? "./" : directory;
  if (operation == "notdir") return name.substring(directory.length);
  if (operation == "suffix") return name.substring(dot);
  if (operation == "basename") return name.substring(0, dot);
  if (operation == "wildcard") return glob(name).join(" ");
  if (operation == "abspath")
    return absolute(name.startsWith("/") ? name : joinPath(workingDirectory(), name));
  const resolved = realpath(name);
  return resolved !== null ? resolved : "";
}

export function workingDirectory(): string {
  const path = getcwd();
  if (path === null) die("cannot find the working directory");
  return path!;
}

/** Without "." and "..", but with its symbolic links. */
function absolute(path: string): string {
  const components = path.split("/");
  let result = "/";
  for (let i = 0; i < components.length; i++) {
    if (components[i] == "..") result = dirname(result);
    else if (components[i] != "." && components[i] != "") result = joinPath(result, components[i]);
  }
  return result;
}

function unary(name: string, text: string, scope: Scope): string {
  const list = words(text);
  const variable = scope.find(text);
  if (name == "strip") return list.join(" ");
  if (name == "sort") return withoutRepeats(list).sort(compareStrings).join(" ");
  if (name == "words") return list.length.toString();
  if (name.endsWith("word")) return list.length == 0 ? "" : list[name == "firstword" ? 0 : list.length - 1];
  if (name == "shell") return shellOutput(text, scope);
  if (name == "value") return variable ? variable.value : "";
  if (name == "origin") return variable ? ORIGIN_NAMES.split(",")[variable.origin] : "undefined";
  if (name == "flavor") return !variable ? "undefined" : variable.isSimple ? "simple" : "recursive";
  if (name == "info") stdout.putLine(text);
  else if (name == "warning") complain(text);
  else if (name == "error") stop(text);
  else new MakefileReader(text, "", scope).read();
  return "";
}

function binary(name: string, first: string, second: string): string {
  if (name == "findstring") return second.includes(first) ? first : "";
  if (name == "word") return ternary("wordlist", [first, first, second]);
  if (name.startsWith("filter")) return filter(words(first), words(second), name == "filter").join(" ");
  const others = words(first);
  const list = words(second);
  const results = new Array<string>();
  for (let i = 0; i < max(list.length, name == "join" ? others.length : 0); i++) {
    if (name == "join") results.push((i < others.length ? others[i] : "") + (i < list.length ? list[i] : ""));
    else results.push(name == "addprefix" ? first + list[i] : list[i] + first);
  }
  return results.join(" ");
}

function ternary(name: string, args: string[]): string {
  if (name == "subst") return args[0] == "" ? args[2] + args[1] : replaceAll(args[2], args[0], args[1]);
  if (name == "patsubst") return substitutePattern(args[0], args[1], args[2]);
  return words(args[2])
    .slice(wordNumber(args[0], 1) - 1, wordNumber(args[1], 0))
    .join(" ");
}

function wordNumber(text: string, least: i32): i32 {
  const number = parseInteger(trim(text));
  if (number < least) stop(`invalid word number '${text}'`);
  return i32(min(number, i32.MAX_VALUE));
}

/** The arguments that make the shell run `command`. */
export function shellCommand(command: string, scope: Scope): string[] {
  return words(expand("$(SHELL) $(.SHELLFLAGS)", scope)).concat([command]);
}

/** On one line. */
export function shellOutput(command: string, scope: Scope): string {
  const child = popen(shellCommand(command, scope), false);
  if (!child) die("cannot start the shell");
  const input = new Input(child!.fd, command);
  const output = readRest(input);
  input.close();
  globalScope.define(".SHELLSTATUS", waitFor(child!.pid).toString());
  while (output.length > 0 && load<u8>(output.address + output.length - 1) == NEWLINE) output.length--;
  return output.toString().replaceAll("\n", " ");
}
