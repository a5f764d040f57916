/** Takes apart what a call that reads a directory has put in its buffer. */
import { DirentField, DirreadField } from "../../../abi/dirent.js";
import { FileType, StatField } from "../../../abi/stat.js";
import { WasiDirentField, WasiFileType } from "../../../abi/wasi.js";
import { toText } from "../../base/bytes.js";
import type { DirentBuffer, DirentBufferField } from "./events.js";

interface RecordLayout {
  /** The fields before the name, in order. */
  readonly header: readonly (readonly [name: string, offset: number, length: number])[];
  readonly nameOffset: number;
  readonly typeNames?: Partial<Record<number, string>>;
}

const DT_NAMES = {
  [FileType.Unknown]: "DT_UNKNOWN",
  [FileType.Fifo]: "DT_FIFO",
  [FileType.CharDevice]: "DT_CHR",
  [FileType.Directory]: "DT_DIR",
  [FileType.BlockDevice]: "DT_BLK",
  [FileType.Regular]: "DT_REG",
  [FileType.Symlink]: "DT_LNK",
  [FileType.Socket]: "DT_SOCK",
};

const BSD: RecordLayout = {
  header: [
    ["d_fileno", DirentField.Fileno, 8],
    ["d_off", DirentField.Off, 8],
    ["d_reclen", DirentField.Reclen, 2],
    ["d_namlen", DirentField.Namlen, 2],
    ["d_type", DirentField.Type, 1],
  ],
  nameOffset: DirentField.Name,
  typeNames: DT_NAMES,
};

const LAYOUTS: Record<string, RecordLayout> = {
  getdents: BSD,
  getdirentries: BSD,
  getdirentry: { header: [], nameOffset: 0 },
  dirread: {
    header: [
      ["d_stat", DirreadField.Stat, StatField.SIZEOF],
      ["d_reclen", DirreadField.Reclen, 2],
      ["d_namlen", DirreadField.Namlen, 2],
    ],
    nameOffset: DirreadField.Name,
  },
  fd_readdir: {
    header: [
      ["d_next", WasiDirentField.Next, 8],
      ["d_ino", WasiDirentField.Ino, 8],
      ["d_namlen", WasiDirentField.Namlen, 4],
      ["d_type", WasiDirentField.Type, 1],
    ],
    nameOffset: WasiDirentField.Name,
    typeNames: WasiFileType,
  },
};

/** The last record may be cut short. */
export function dissectDirents(syscall: string, bytes: Uint8Array): DirentBuffer {
  const { header, nameOffset, typeNames } = LAYOUTS[syscall];
  const fields: DirentBufferField[] = [];
  let offset = 0;
  for (let record = 0; offset < bytes.length; record++) {
    const start = offset;
    const add = (name: string, end: number, show: (field: Uint8Array) => string = () => ""): void => {
      const field = bytes.subarray(offset, start + end);
      const value = offset + field.length < start + end ? "(cut short)" : show(field);
      if (field.length > 0) fields.push({ record, name, offset, length: field.length, value });
      offset += field.length;
    };
    const sizes: Record<string, number> = {};
    for (const [name, at, length] of header) {
      sizes[name] = Number(littleEndian(bytes.subarray(start + at, start + at + length)));
      add(name, at + length, (field) => showField(name, field, typeNames));
    }
    // A record that says how long it is also ends its name with a NUL.
    const { d_namlen = bytes.length, d_reclen } = sizes;
    add("padding", nameOffset);
    add("d_name", nameOffset + d_namlen + (d_reclen ? 1 : 0), (field) => toText(field.subarray(0, d_namlen)));
    if (d_reclen) add("padding", d_reclen);
  }
  return { bytes, fields };
}

function showField(name: string, field: Uint8Array, typeNames: RecordLayout["typeNames"]): string {
  if (name === "d_stat") return `size ${littleEndian(field.subarray(StatField.Size, StatField.Blocks))}`;
  return (name === "d_type" && typeNames?.[field[0]]) || String(littleEndian(field));
}

function littleEndian(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}
