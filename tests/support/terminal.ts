/** A user at a terminal: types keys, and sees a screen. */
import { expect, vi } from "vitest";

const widthOf = (character) => (/\p{M}/u.test(character) ? 0 : /\p{Script=Han}/u.test(character) ? 2 : 1);

/** The part of a VT100 that the line editor uses. It has no bottom, so nothing scrolls away. */
class Screen {
  rows = [[]];
  row = 0;
  /** Equal to the width after the last cell is written, until the next character wraps. */
  column = 0;

  constructor(width, output) {
    this.width = width;
    // eslint-disable-next-line no-control-regex
    for (const [text, count, command] of output.matchAll(/\x1b\[([\d;]*)([A-Za-z])|[^]/gu)) {
      if (command) this.control(command, Number(count));
      else if (text === "\r") this.column = 0;
      else if (text === "\n") this.rows[++this.row] ??= [];
      else this.print(text);
    }
  }

  control(command, count) {
    if (command === "m") return;
    this.column = Math.min(this.column, this.width - 1);
    if (command === "A" || command === "B") this.row += command === "A" ? -count : count;
    else if (command === "C") this.column = Math.min(this.column + count, this.width - 1);
    else if (command === "D") this.column = Math.max(this.column - count, 0);
    else if (command === "H") this.row = this.column = 0;
    else this.rows = [...this.rows.slice(0, this.row), this.rows[this.row].slice(0, this.column)];
  }

  print(character) {
    const width = widthOf(character);
    if (this.column + width > this.width) {
      this.rows[++this.row] ??= [];
      this.column = 0;
    }
    const cells = this.rows[this.row];
    if (width === 0) cells[this.column - 1] += character;
    else cells[this.column++] = character;
    if (width === 2) cells[this.column++] = "";
  }

  get lines() {
    return this.rows.map((cells) =>
      Array.from(cells, (cell) => cell ?? " ")
        .join("")
        .trimEnd(),
    );
  }
}

export class Terminal {
  output = "";

  constructor(machine, argv, { cols = 80, ...options } = {}) {
    this.cols = cols;
    this.process = machine.spawn(argv, { terminal: { cols, rows: 24 }, ...options });
    this.keyboard = this.process.stdin.getWriter();
    this.closed = this.#listen();
  }

  async #listen() {
    for await (const text of this.process.stdout.pipeThrough(new TextDecoderStream())) this.output += text;
  }

  get screen() {
    return new Screen(this.cols, this.output);
  }

  type(keys) {
    return this.keyboard.write(keys);
  }

  /** Retries `check`, which is given the screen, until it stops throwing. */
  until(check) {
    return vi.waitFor(() => check(this.screen), { timeout: 20_000, interval: 5 });
  }

  /** Waits until the screen's last lines are these strings, or match these expressions. */
  shows(...lines) {
    const wanted = lines.map((line) => (line instanceof RegExp ? expect.stringMatching(line) : line));
    return this.until((screen) => expect(screen.lines.slice(-lines.length)).toEqual(wanted));
  }

  /** Types, and then waits as `shows` does. */
  async enter(keys, ...lines) {
    await this.type(keys);
    await this.shows(...lines);
  }
}
