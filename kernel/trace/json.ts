/** Just enough JSON to tell the host something. A string here holds bytes, one to a code unit. */
import { Bytes, textToBytes } from "../base/bytes";

const FIRST_PRINTABLE = 0x20;

/** An object being written. */
export class Json {
  private readonly members: string[] = [];

  /** `value` is JSON already. */
  raw(name: string, value: string): Json {
    this.members.push(jsonText(name) + ":" + value);
    return this;
  }

  number(name: string, value: i64): Json {
    return this.raw(name, value.toString());
  }

  /** No object has the id 0, which is written as null. */
  id(name: string, value: i64): Json {
    return value ? this.number(name, value) : this.raw(name, "null");
  }

  flag(name: string, value: bool): Json {
    return this.raw(name, value ? "true" : "false");
  }

  text(name: string, value: string | null): Json {
    return this.raw(name, value === null ? "null" : jsonText(value));
  }

  /** Each of the `items` is JSON already. */
  list(name: string, items: string[]): Json {
    return this.raw(name, "[" + items.join(",") + "]");
  }

  toString(): string {
    return "{" + this.members.join(",") + "}";
  }

  toBytes(): Bytes {
    return textToBytes(this.toString());
  }
}

export function jsonText(text: string): string {
  const parts = ['"'];
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= FIRST_PRINTABLE && code != '"'.charCodeAt(0) && code != "\\".charCodeAt(0)) continue;
    parts.push(text.substring(start, i));
    parts.push("\\u" + code.toString(16).padStart(4, "0"));
    start = i + 1;
  }
  parts.push(text.substring(start));
  parts.push('"');
  return parts.join("");
}
