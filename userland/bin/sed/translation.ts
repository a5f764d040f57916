/** The y command. */
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { ASCII_END, characterAt, widthOf } from "../../lib/libregex/characters";

const ABSENT = -1;

/** The characters of a string, and where each begins. */
class Characters {
  readonly bytes: ByteBuffer = new ByteBuffer();
  readonly points: i32[] = [];
  readonly offsets: i32[] = [];

  constructor(text: string) {
    const bytes = this.bytes.put(text);
    for (let at = 0; at < bytes.length;) {
      const point = characterAt(bytes.address, bytes.length, at);
      this.points.push(point);
      this.offsets.push(at);
      at += widthOf(point);
    }
  }
}

export class Translation {
  /** For each ASCII character, its index in `from`. */
  private readonly indexes: StaticArray<i32> = new StaticArray<i32>(ASCII_END);
  private readonly from: Characters;
  private readonly to: Characters;

  constructor(from: string, to: string) {
    this.from = new Characters(from);
    this.to = new Characters(to);
    for (let point = 0; point < ASCII_END; point++) this.indexes[point] = this.from.points.indexOf(point);
  }

  get isBalanced(): bool {
    return this.from.points.length == this.to.points.length;
  }

  apply(text: ByteBuffer, out: ByteBuffer): void {
    const to = this.to;
    out.clear();
    for (let at = 0; at < text.length;) {
      const point = characterAt(text.address, text.length, at);
      const index = point < ASCII_END ? this.indexes[point] : this.from.points.indexOf(point);
      if (index != ABSENT) out.append(to.bytes.address + to.offsets[index], widthOf(to.points[index]));
      else if (point < ASCII_END) out.push(point);
      else out.append(text.address + at, widthOf(point));
      at += widthOf(point);
    }
  }
}
