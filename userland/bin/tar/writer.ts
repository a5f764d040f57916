/** Writes the members of an archive. A failed write ends the program with a diagnostic. */
import { basename } from "../../lib/libc/fs/path";
import { Output } from "../../lib/libc/stdio/output";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { CHUNK_SIZE, read } from "../../lib/libc/sys/files";
import { nanosecondsOf } from "../../lib/libc/time/time";
import { DEFAULT_LEVEL } from "../../lib/libz/deflate";
import { GzipWriter } from "../../lib/libz/gzip";
import { Header, NAME_WIDTH } from "./header";
import { BLOCK_SIZE, Kind, Member, paddingAfter, RECORD_SIZE } from "./member";
import { paxRecords } from "./pax";

export enum Format {
  /** ustar, with an extended header where one is needed. */
  Pax,
  Ustar,
  Gnu,
}

const EXTENSION_MODE = 0o644;
const GNU_EXTENSION_NAME = "././@LongLink";

export class ArchiveWriter {
  private readonly output: Output;
  private compressor: GzipWriter | null = null;
  private readonly header: Header = new Header();
  private readonly buffer: ByteBuffer = new ByteBuffer(2 * CHUNK_SIZE);

  constructor(
    fd: i32,
    private readonly format: Format,
    compresses: bool,
    /** Of the start of `buffer`, within the archive. */
    private offset: i64,
  ) {
    const output = new Output(fd);
    this.output = output;
    if (compresses) this.compressor = new GzipWriter(output, DEFAULT_LEVEL, "", 0);
  }

  /** False if the format cannot describe the member. */
  putHeader(member: Member): bool {
    if (this.format != Format.Pax) member.mtime -= nanosecondsOf(member.mtime);
    if (this.format == Format.Gnu) {
      if (member.linkName.length > NAME_WIDTH)
        this.putExtension(Kind.GnuLongLink, GNU_EXTENSION_NAME, member.linkName + "\0");
      if (member.name.length > NAME_WIDTH)
        this.putExtension(Kind.GnuLongName, GNU_EXTENSION_NAME, member.name + "\0");
    } else {
      const records = paxRecords(member);
      if (records != "" && this.format == Format.Ustar) return false;
      if (records != "") this.putExtension(Kind.PaxExtended, "PaxHeaders/" + basename(member.name), records);
    }
    this.putBlock(member);
    return true;
  }

  /** Copies `size` bytes from `fd`. Returns how many of them could not be read, and were made zeros. */
  putData(fd: i32, size: i64): i64 {
    let left = size;
    while (left > 0) {
      const count = read(fd, this.buffer.reserve(CHUNK_SIZE), i32(min<i64>(left, CHUNK_SIZE)));
      if (count <= 0) break;
      this.advance(count);
      left -= count;
    }
    this.putZeros(left + paddingAfter(size));
    return left;
  }

  finish(): void {
    this.putZeros(2 * BLOCK_SIZE);
    this.putZeros(paddingAfter(this.offset + this.buffer.length, RECORD_SIZE));
    this.flush();
    const compressor = this.compressor;
    if (compressor) compressor.finish();
    this.output.flush();
  }

  private putExtension(kind: Kind, name: string, text: string): void {
    const member = new Member();
    member.kind = kind;
    member.name = name;
    member.mode = EXTENSION_MODE;
    member.size = text.length;
    this.putBlock(member);
    this.buffer.put(text);
    this.putZeros(paddingAfter(text.length));
  }

  private putBlock(member: Member): void {
    this.header.encode(member, this.format == Format.Gnu);
    memory.copy(this.buffer.reserve(BLOCK_SIZE), this.header.block.address, BLOCK_SIZE);
    this.advance(BLOCK_SIZE);
  }

  private putZeros(count: i64): void {
    for (; count > 0; count -= CHUNK_SIZE) {
      const length = i32(min<i64>(count, CHUNK_SIZE));
      memory.fill(this.buffer.reserve(length), 0, length);
      this.advance(length);
    }
  }

  private advance(count: i32): void {
    this.buffer.length += count;
    if (this.buffer.length >= CHUNK_SIZE) this.flush();
  }

  private flush(): void {
    const buffer = this.buffer;
    const compressor = this.compressor;
    if (compressor) compressor.write(buffer.address, buffer.length);
    else this.output.write(buffer.address, buffer.length);
    this.offset += buffer.length;
    buffer.clear();
  }
}
