/** A getdents buffer, as bytes with each field coloured. */
import type { DirentBufferField, TraceEvent } from "../../index.js";
import { HOME } from "../names.js";
import { byId, counted, h, printable } from "../page/dom.js";
import type { View } from "../page/follow.js";
import { attempt } from "../page/messages.js";
import type { Remote } from "../rpc.js";
import type { Inspection } from "../worker/inspection.js";

const RECORDING = "dirents";
const RECORDS_MAX = 64;
const DIRECTORY_CALLS = ["getdents", "getdirentries", "getdirentry", "dirread", "fd_readdir"];

export class DirentsPanel implements View {
  readonly #path = byId<HTMLInputElement>("dirents-path");

  constructor(private readonly inspection: Remote<Inspection>) {
    this.#path.form!.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#read();
    });
  }

  start(): void {
    void this.inspection.startRecording(RECORDING, { layers: ["syscall"], syscalls: DIRECTORY_CALLS });
    if (!byId("dirents").hasChildNodes()) void this.#read();
  }

  stop(): void {
    void this.inspection.stopRecording(RECORDING);
  }

  /** Shows the last buffer that a program was given. The call that finds the end gives an empty one. */
  async refresh(): Promise<void> {
    const events = await this.inspection.takeEvents(RECORDING);
    const last = events.findLast(({ dirents }) => dirents && dirents.bytes.length > 0);
    if (last) draw(`${last.command} (pid ${last.pid})`, last);
  }

  #read(): Promise<boolean> {
    const path = this.#path.value;
    const read = async (): Promise<void> => {
      const event = await this.inspection.readDirectory(path.replace(/^~(?=\/|$)/, HOME));
      if (event) draw(path, event);
    };
    return attempt(`read ${path}`, read, "getdents");
  }
}

function draw(source: string, { name, result, dirents }: TraceEvent): void {
  if (!dirents) return;
  const { bytes, fields } = dirents;
  const records: DirentBufferField[][] = [];
  for (const field of fields) (records[field.record] ??= []).push(field);
  // A trace keeps only the start of a large buffer.
  const size = Number(result) || bytes.length;
  const isWhole = size <= bytes.length && records.length <= RECORDS_MAX;
  const count = counted(Math.min(records.length, RECORDS_MAX), "record");
  const summary = `${name} gave ${counted(size, "byte")}${isWhole ? `, in ${count}` : `; here are the first ${count}`}`;
  byId("dirents").replaceChildren(
    h("p", { class: "summary" }, h("b", {}, printable(source)), ": ", summary),
    h(
      "ol",
      { "aria-label": "Records" },
      ...records.slice(0, RECORDS_MAX).map((record) => drawRecord(record, bytes)),
    ),
  );
}

function drawRecord(fields: DirentBufferField[], bytes: Uint8Array): HTMLElement {
  const offset = h("span", { class: "offset", title: "Its offset in the buffer" }, `+${fields[0].offset}`);
  return h(
    "li",
    {},
    offset,
    h("div", { class: "fields" }, ...fields.map((field) => drawField(field, bytes))),
  );
}

function drawField({ name, offset, length, value }: DirentBufferField, bytes: Uint8Array): HTMLElement {
  const hex = [...bytes.subarray(offset, offset + length)].map((byte) => byte.toString(16).padStart(2, "0"));
  return h(
    "div",
    { class: "field-bytes", "data-field": name },
    h("code", {}, hex.join(" ")),
    h("span", {}, name, " ", name !== "padding" && h("b", {}, printable(value))),
  );
}
