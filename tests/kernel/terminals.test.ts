import { beforeEach, expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import * as I from "#dist/abi/ioctl.js";
import { WUNTRACED } from "#dist/abi/process.js";
import { Disposition, Signal } from "#dist/abi/signal.js";
import * as T from "#dist/abi/termios.js";
import { TMPFS, useFileSystem } from "../support/file-systems";
import { isPending } from "../support/machines";
import { errnoOf, Pointer, STRANGER } from "../support/process";

useFileSystem(TMPFS);

/** The terminal is descriptor 0 of `p`, which leads its session, and the master side is 0 of `user`. */
beforeEach((context) => {
  const user = (context.user = context.spawn());
  user.open("/dev/ptmx", F.O_RDWR | F.O_NONBLOCK);
  context.path = `/dev/pts/${user.number("ioctl", 0, I.TIOCGPTN)}`;
  context.p.open(context.path, F.O_RDWR);
  context.type = (keys) => user.write(0, keys);
  context.screen = () => Buffer.from(user.read(0, 1 << 16), "latin1").toString();
});

function configure(p, { on = 0, off = 0, minimum = 1, time = 0 }) {
  const termios = new Pointer(T.TermiosField.SIZEOF);
  p.call("ioctl", 0, I.TIOCGETA, termios);
  const { data } = termios;
  data.writeInt32LE((data.readInt32LE(T.TermiosField.LocalFlags) | on) & ~off, T.TermiosField.LocalFlags);
  data[T.TermiosField.Characters + T.ControlCharacter.VMIN] = minimum;
  data[T.TermiosField.Characters + T.ControlCharacter.VTIME] = time;
  p.call("ioctl", 0, I.TIOCSETA, termios);
}

function pointerTo(array) {
  const pointer = new Pointer(array.byteLength);
  pointer.data.set(new Uint8Array(array.buffer));
  return pointer;
}

const giveTerminal = (p, pgid) => p.call("ioctl", 0, I.TIOCSPGRP, pointerTo(Int32Array.of(pgid)));

function startJob(p) {
  const job = p.fork();
  job.call("setpgid", 0, 0);
  return job;
}

test("a line can be read once it has ended, and only one at a time", async ({ p, type, screen }) => {
  const reading = p.eventually(() => p.read(0));
  type("one");
  expect(await isPending(reading)).toBe(true);
  type("\rtwo\r");
  expect([await reading, p.read(0, 2), p.read(0), screen()]).toEqual([
    "one\n",
    "tw",
    "o\n",
    "one\r\ntwo\r\n",
  ]);
});

test.for([
  ["erase", "ab\x7fc\r", "ac\n", "ab\b \bc\r\n"],
  ["erase of a whole UTF-8 character", "aé\x7f\r", "a\n", "aé\b \b\r\n"],
  ["erase of a control character", "\x01\x7f\r", "\n", "^A\b \b\b \b\r\n"],
  ["erase at the start of a line", "\x7fa\r", "a\n", "a\r\n"],
  ["word erase", "a bc \x17d\r", "a d\n", "a bc \b \b\b \b\b \bd\r\n"],
  ["kill", "ab\x15c\r", "c\n", "ab\b \b\b \bc\r\n"],
  ["quoting", "\x16\x03\r", "\x03\n", "^C\r\n"],
  ["reprint", "ab\x12\r", "ab\n", "ab^R\r\nab\r\n"],
  ["^D after text", "ab\x04", "ab", "ab"],
])("%s edits the line and the screen", ([, keys, line, shown], { p, type, screen }) => {
  type(keys);
  expect([p.read(0), screen()]).toEqual([line, shown]);
});

test("^D at the start of a line is one end of file", ({ p, type }) => {
  type("\x04more\r");
  expect([p.read(0), p.read(0)]).toEqual(["", "more\n"]);
});

test("a line that is too long is cut, and can still be ended", ({ p, type }) => {
  configure(p, { off: T.ECHO });
  type("x".repeat(20_000) + "\r");
  expect(p.read(0, 30_000)).toBe("x".repeat(T.MAX_CANON - 1) + "\n");
});

test("in raw mode, each key arrives at once, unedited and unseen", ({ p, type, screen }) => {
  configure(p, { off: T.ICANON | T.ECHO | T.ISIG });
  type("a\x7f\x03");
  expect([p.read(0), errnoOf(screen)]).toEqual(["a\x7f\x03", "EAGAIN"]);
});

test("what was typed ahead survives a change of mode, both ways", ({ p, type }) => {
  type("par");
  configure(p, { off: T.ICANON });
  type("t\rrest");
  expect(p.read(0, 1)).toBe("p");
  configure(p, { on: T.ICANON });
  type("\r");
  expect([p.read(0), p.read(0)]).toEqual(["art\n", "rest\n"]);
});

test("VMIN and VTIME say how long a raw read waits", async ({ p, type }) => {
  configure(p, { off: T.ICANON, minimum: 0 });
  expect(p.read(0)).toBe("");
  configure(p, { minimum: 0, time: 1 });
  expect(await p.eventually(() => p.read(0))).toBe("");
  configure(p, { minimum: 2 });
  const reading = p.eventually(() => p.read(0));
  type("a");
  expect(await isPending(reading)).toBe(true);
  type("b");
  expect(await reading).toBe("ab");
});

test("a writer waits while the screen is not read, or is held by ^S", async ({ p, type, screen }) => {
  const writing = p.eventually(() => p.write(0, "x\n".repeat(6000)));
  type("\x13");
  expect([errnoOf(screen), await isPending(writing)]).toEqual(["EAGAIN", true]);
  type("\x11");
  const first = screen();
  expect([await writing, first + screen()]).toEqual([12_000, "x\r\n".repeat(6000)]);
});

test.for([
  ["\x03", Signal.SIGINT],
  ["\x1c", Signal.SIGQUIT],
  ["\x1a", (Signal.SIGTSTP << 8) | 0x7f],
])("the key %j signals the foreground job alone, and discards its input", ([key, status], { p, type }) => {
  const [foreground, background] = [startJob(p), startJob(p)];
  giveTerminal(p, foreground.pid);
  type(`unread\r${key}`);
  expect(p.waitpid(-1, WUNTRACED)).toEqual({ pid: foreground.pid, status });
  expect([background.process.status, p.number("ioctl", 0, I.FIONREAD)]).toEqual([undefined, 0]);
});

test("a background job that reads is stopped, and reads when it is given the terminal", async ({
  p,
  type,
}) => {
  const job = startJob(p);
  const reading = job.eventually(() => job.read(0));
  expect(p.waitpid(-1, WUNTRACED).status >> 8).toBe(Signal.SIGTTIN);
  type("line\r");
  giveTerminal(p, job.pid);
  p.kill(job.pid, Signal.SIGCONT);
  expect(await reading).toBe("line\n");
});

test("a background job may write, unless TOSTOP is set, but may not change the settings", ({ p }) => {
  const [writer, changer, deaf] = [startJob(p), startJob(p), startJob(p)];
  expect(writer.write(0, "x")).toBe(1);
  configure(p, { on: T.TOSTOP });
  errnoOf(() => writer.write(0, "x"));
  errnoOf(() => configure(changer, { off: T.ECHO }));
  for (const job of [writer, changer]) expect(p.waitpid(job.pid, WUNTRACED).status >> 8).toBe(Signal.SIGTTOU);
  for (const signal of [Signal.SIGTTIN, Signal.SIGTTOU]) deaf.sigaction(signal, Disposition.Ignore);
  expect([deaf.write(0, "x"), errnoOf(() => deaf.read(0))]).toEqual([1, "EIO"]);
});

test("a new window size is told to the foreground job", ({ p, user }) => {
  p.sigaction(Signal.SIGWINCH, Disposition.Catch);
  user.call("ioctl", 0, I.TIOCSWINSZ, pointerTo(Uint16Array.of(40, 100, 0, 0)));
  expect([p.handle(), p.number("ioctl", 0, I.TIOCGWINSZ)]).toEqual([Signal.SIGWINCH, (100 << 16) | 40]);
});

test("closing the master side hangs up: SIGHUP, then end of file and EIO", async ({ p, user }) => {
  const survivor = p.fork();
  survivor.sigaction(Signal.SIGHUP, Disposition.Ignore);
  const reading = survivor.eventually(() => survivor.read(0));
  user.close(0);
  expect([p.process.status.signal, await reading]).toEqual([Signal.SIGHUP, ""]);
  expect([() => survivor.write(0, "x"), () => survivor.open("/dev/tty")].map(errnoOf)).toEqual([
    "EIO",
    "ENXIO",
  ]);
  expect(survivor.list("/dev/pts")).toEqual([]);
});

test("output that was accepted is delivered, even if the terminal is closed at once", ({ p, screen }) => {
  const background = startJob(p);
  p.write(0, "last words");
  p.finish(0);
  expect([screen(), screen(), errnoOf(() => background.write(0, "x"))]).toEqual(["last words", "", "EIO"]);
});

test("/dev/tty is the session's own terminal, and nobody else may open it by name", ({
  p,
  path,
  spawn,
  screen,
}) => {
  p.write(p.open("/dev/tty", F.O_WRONLY), "mine");
  expect(screen()).toBe("mine");
  expect(
    [() => spawn().open("/dev/tty"), () => spawn(STRANGER).open(path), () => p.lseek(0, 0)].map(errnoOf),
  ).toEqual(["ENXIO", "EACCES", "ESPIPE"]);
});
