/** Reads the members of an archive, compressed or not. Damage ends the program with a diagnostic. */
import { diex, shown } from "../../lib/libc/stdio/err";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { GzipReader } from "../../lib/libz/gzip";
import { Header } from "./header";
import { BLOCK_SIZE, Kind, Member, paddingAfter, RECORD_SIZE } from "./member";
import { applyRecords } from "./pax";

/** The most that long names and extended headers may take up before one member. */
const EXTENSION_MAX = 1 << 20;
const TRUNCATED = "unexpected end of archive";

export class ArchiveReader {
  /** The piece that `nextData` found. */
  address: usize = 0;
  length: i32 = 0;
  /** Where the latest header began; at the end, where another would. */
  headerOffset: i64 = 0;
  readonly source: GzipReader;

  private readonly header: Header = new Header();
  private offset: i64 = 0;
  /** What is left of the source's chunk, and of the member's data. */
  private chunkLeft: i32 = 0;
  private dataLeft: i64 = 0;
  private readonly text: ByteBuffer = new ByteBuffer();
  private globalRecords: string = "";

  constructor(
    fd: i32,
    private readonly name: string,
  ) {
    this.source = new GzipReader(fd);
  }

  /** Null at the end of the archive. */
  nextMember(): Member | null {
    let records = "";
    let name = "";
    let linkName = "";
    let member = this.nextHeader();
    for (; member; member = this.nextHeader()) {
      if (member.kind == Kind.PaxExtended) records += this.readText(records.length);
      else if (member.kind == Kind.PaxGlobal) this.globalRecords += this.readText(this.globalRecords.length);
      else if (member.kind == Kind.GnuLongName) name = this.readText(0).split("\0")[0];
      else if (member.kind == Kind.GnuLongLink) linkName = this.readText(0).split("\0")[0];
      else break;
    }
    if (!member) {
      if (records + name + linkName != "") this.die(TRUNCATED);
      return null;
    }
    if (name != "") member.name = name;
    if (linkName != "") member.linkName = linkName;
    if (!applyRecords(this.globalRecords + records, member)) this.die("malformed extended header");
    if (member.kind == Kind.OldRegular || member.kind == Kind.Contiguous) member.kind = Kind.Regular;
    this.dataLeft = member.kind == Kind.Directory || member.kind == Kind.HardLink ? 0 : member.size;
    if (member.kind == Kind.GnuDumpedDirectory || (member.kind == Kind.Regular && member.name.endsWith("/")))
      member.kind = Kind.Directory;
    return member;
  }

  /** False when the member has no more. */
  nextData(): bool {
    if (this.dataLeft == 0) return false;
    if (!this.take(this.dataLeft)) this.die(TRUNCATED);
    this.dataLeft -= this.length;
    return true;
  }

  private nextHeader(): Member | null {
    if (!this.skip(this.dataLeft) || !this.skip(paddingAfter(this.offset))) this.die(TRUNCATED);
    this.headerOffset = this.offset;
    const isWhole = this.readBlock();
    if (isWhole && this.header.isZero) {
      this.readEnd();
      return null;
    }
    const member: Member | null = isWhole ? this.header.decode() : null;
    if (member) this.dataLeft = member.size;
    else if (this.headerOffset == 0) this.die("this does not look like a tar archive, plain or gzipped");
    else this.die(isWhole ? `damaged header at byte ${this.headerOffset}` : TRUNCATED);
    return member;
  }

  /** Reads the padding, so that a writer at the other end of a pipe can finish, and gzip's CRC gets checked. */
  private readEnd(): void {
    if (this.readBlock() && !this.header.isZero) this.die(`a lone zero block at byte ${this.headerOffset}`);
    this.skip(this.source.isCompressed ? i64.MAX_VALUE : paddingAfter(this.offset, RECORD_SIZE));
  }

  private readBlock(): bool {
    const block = this.header.block.clear();
    while (block.length < BLOCK_SIZE && this.take(BLOCK_SIZE - block.length))
      block.append(this.address, this.length);
    return block.length == BLOCK_SIZE;
  }

  private readText(alreadyHeld: i32): string {
    if (this.dataLeft > EXTENSION_MAX - alreadyHeld) this.die("extended header is too long");
    const text = this.text.clear();
    while (this.nextData()) text.append(this.address, this.length);
    return text.toString();
  }

  private skip(count: i64): bool {
    while (count > 0 && this.take(count)) count -= this.length;
    return count == 0;
  }

  /** Finds a piece of at most `most` bytes. False at the end of the file. */
  private take(most: i64): bool {
    const source = this.source;
    if (this.chunkLeft == 0 && source.nextChunk()) this.chunkLeft = source.length;
    if (this.chunkLeft == 0 && source.input.problem != "") this.die(source.input.problem);
    this.address = source.address + source.length - this.chunkLeft;
    this.length = i32(min<i64>(most, this.chunkLeft));
    this.chunkLeft -= this.length;
    this.offset += this.length;
    return this.length > 0;
  }

  private die(problem: string): void {
    diex(`${shown(this.name)}: ${problem}`);
  }
}
