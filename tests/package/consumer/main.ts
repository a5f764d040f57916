/** A user's program. It must type-check, and the lines that misuse the API must not. */
import { boot, type Result } from "kwasi";
import { WASI } from "kwasi/wasi";

const machine = await boot({ files: { "notes.txt": "b\na\n" }, limits: { timeoutMs: 60_000 } });
const result: Result = await machine.exec("sort notes.txt | head -n 1");
const notes: string = await machine.fs.readFile("notes.txt", "utf8");
await machine.close();
console.log(JSON.stringify([result.stdout, notes, Object.keys(new WASI().getImportObject())]));

export function misuse(): void {
  // @ts-expect-error There is no such user.
  void boot({ user: "nobody" });
  // @ts-expect-error The arguments are an array.
  new WASI({ args: "program" });
}
