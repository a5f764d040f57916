/**
 * Just enough JSON to tell the host something. It is written straight into one buffer, because a busy
 * trace would otherwise spend its time on garbage. A string here holds bytes, one to a code unit.
 */
const INITIAL_CAPACITY = 1 << 10;
const FIRST_PRINTABLE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

export class JsonWriter {
  address: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;
  /** The object or the list being written has a member already. */
  private needsComma: bool = false;

  /** Forgets what was written, and begins an object. */
  restart(): JsonWriter {
    this.length = 0;
    this.needsComma = false;
    return this.object();
  }

  // Each of these adds a value: under `name` in an object, and with none in a list.

  object(name: string | null = null): JsonWriter {
    return this.open(name, "{");
  }

  list(name: string): JsonWriter {
    return this.open(name, "[");
  }

  number(name: string, value: i64): JsonWriter {
    return this.literal(name, value.toString());
  }

  /** No object has the id 0, which is written as null. */
  id(name: string, value: i64): JsonWriter {
    return value ? this.number(name, value) : this.literal(name, "null");
  }

  flag(name: string, value: bool): JsonWriter {
    return this.literal(name, value ? "true" : "false");
  }

  text(name: string | null, value: string | null): JsonWriter {
    if (value === null) return this.literal(name, "null");
    this.literal(name, "").putQuoted(value);
    return this;
  }

  literal(name: string | null, value: string): JsonWriter {
    if (this.needsComma) this.put(",");
    this.needsComma = true;
    if (name !== null) this.putQuoted(name).put(":");
    return this.put(value);
  }

  endObject(): JsonWriter {
    this.needsComma = true;
    return this.put("}");
  }

  endList(): JsonWriter {
    this.needsComma = true;
    return this.put("]");
  }

  private open(name: string | null, bracket: string): JsonWriter {
    this.literal(name, bracket).needsComma = false;
    return this;
  }

  private putQuoted(text: string): JsonWriter {
    this.put('"');
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code == QUOTE || code == BACKSLASH) this.putByte(BACKSLASH);
      if (code >= FIRST_PRINTABLE) this.putByte(code);
      else this.put("\\u" + code.toString(16).padStart(4, "0"));
    }
    return this.put('"');
  }

  private put(text: string): JsonWriter {
    for (let i = 0; i < text.length; i++) this.putByte(text.charCodeAt(i));
    return this;
  }

  @inline
  private putByte(byte: i32): void {
    if (this.length == this.capacity) this.grow();
    store<u8>(this.address + this.length++, byte);
  }

  private grow(): void {
    this.capacity = max(INITIAL_CAPACITY, 2 * this.capacity);
    this.address = this.address ? heap.realloc(this.address, this.capacity) : heap.alloc(this.capacity);
  }
}

/** The host reads what is written before the kernel writes anything else, so one writer serves all. */
export const json = new JsonWriter();
