/** The tree, the editor, and files going in and out. */
import { createHash, randomBytes } from "node:crypto";
import { expect } from "vitest";
import { browserTest } from "../support/browser";
import { eventually, usePlayground } from "../support/playground";
import { cProgram, wat } from "../support/programs";

const playground = await usePlayground();

browserTest("the tree follows the machine, even when the change prints nothing", async () => {
  const { run, file, terminal, button } = await playground.open();
  await run("mkdir made; touch made/inner");
  await file("made").click();
  await file("inner").waitFor();
  await terminal.enter("stty -echo; echo re''ady; read line; mv made/inner made/moved; read line");
  await terminal.shows("ready");
  await terminal.enter("");
  await file("moved").waitFor();
  expect(await file("inner").count()).toBe(0);
  await button("Show the whole machine").click();
  await file("proc").waitFor();
});

browserTest("a name that looks like HTML is text everywhere", async () => {
  const { page, drop, file, editor, terminal, inspect, answer } = await playground.open();
  const name = `<img src=x onerror="document.title='run'"><i>`;
  await drop({ [name]: "<i>contents</i>" });
  await page.getByText(`Copied ${name}`).waitFor();
  await file(name).click();
  await eventually(() => editor.textContent()).toBe("<i>contents</i>");
  await drop({ [name]: "again" });
  await page.getByRole("dialog").getByText(name).waitFor();
  await answer("Cancel");
  const trace = await inspect("Trace");
  await terminal.enter("tail -f ./\\<*");
  await trace.getByText("<img src=x").first().waitFor();
  for (const tab of ["Processes", "Descriptors", "getdents"])
    await (await inspect(tab)).getByText(name).first().waitFor();
  expect(await page.locator("i, img[src=x]").count()).toBe(0);
  expect(await page.title()).toBe("kwasi playground");
});

browserTest("saving keeps a file's CRLF, byte-order mark and mode, and goes through a link", async () => {
  const { page, run, file, editor } = await playground.open();
  await run("printf '\\357\\273\\277a\\r\\n' >dos; chmod 751 dos; ln -s dos link");
  await file("link").click();
  await editor.press("Control+End");
  await page.keyboard.type("b\n");
  await page.getByRole("status").getByText("Edited").waitFor();
  await page.keyboard.press("Control+s");
  await page.getByRole("status").getByText("Saved").waitFor();
  expect(await run("od -An -tx1 dos; stat -c %a dos; readlink link")).toBe(
    " ef bb bf 61 0d 0a 62 0d 0a\n751\ndos",
  );
});

browserTest("the editor refuses a file that it would damage, and says why", async () => {
  const { run, file, editor, isWarned } = await playground.open();
  await run(
    "printf 'a\\0' >binary; printf 'caf\\351' >latin; truncate -s 1G huge; mkfifo fifo; touch $(printf 'x\\377')",
  );
  const reasons = {
    binary: "binary file",
    latin: "not in UTF-8",
    huge: "it is 1 GiB",
    fifo: "pipe",
    "x\uFFFD": "its name",
  };
  for (const [name, reason] of Object.entries(reasons)) {
    await file(name).click();
    await isWarned(reason);
  }
  expect(await editor.count()).toBe(0);
});

browserTest("edits are neither dropped nor written over a program's changes without a question", async () => {
  const { page, run, file, editor, button, answer } = await playground.open();
  await button("New file").click();
  await page.keyboard.type("notes\n");
  await editor.waitFor();
  await run("echo theirs >notes");
  await eventually(() => editor.textContent()).toBe("theirs");

  await editor.fill("mine");
  await file("README.txt").click();
  await answer("Cancel");
  const leaving = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  await (await leaving).dismiss();
  await run("echo later >notes");
  await button("Save").click();
  await answer("Cancel");
  expect(await run("cat notes")).toBe("later");
  expect(await editor.textContent()).toBe("mine");

  await button("Close the file").click();
  await answer("Save");
  await answer("Overwrite");
  await editor.waitFor({ state: "hidden" });
  expect(await run("cat notes")).toBe("mine");
});

browserTest("a file goes in by the button and comes out the same", async () => {
  const { page, run, file, button, download, isWarned } = await playground.open();
  const buffer = randomBytes((2 << 20) + 1);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button("Upload").click()]);
  await chooser.setFiles({ name: "noise é.bin", mimeType: "application/octet-stream", buffer });
  await file("noise é.bin").click();
  await isWarned("Cannot edit");
  expect(await run("cat noise* | md5sum")).toBe(`${createHash("md5").update(buffer).digest("hex")}  -`);
  const { name, bytes } = await download("Download");
  expect([name, bytes.equals(buffer)]).toEqual(["noise é.bin", true]);
});

browserTest(
  "a folder is dropped into the directory under it, and replaces files only if allowed",
  async () => {
    const { page, run, drop, file, answer } = await playground.open();
    await drop({ "project/src/a.txt": "old\n", "project/run": "#!/bin/sh\necho ran\n" }, file("examples"));
    await page.getByText("Copied 2 files to ~/examples").waitFor();
    await drop({ "project/src/a.txt": "new\n" }, file("examples"));
    await answer("Cancel");
    expect(await run("cat examples/project/src/a.txt; examples/project/run")).toBe("old\nran");
    await drop({ "project/src/a.txt": "new\n" }, file("examples"));
    await answer("Replace");
    await page.getByText("Copied a.txt").waitFor();
    expect(await run("cat examples/project/src/a.txt")).toBe("new");
  },
);

browserTest("a dropped .wasm file is installed and run, whatever its name", async () => {
  const { drop, terminal, run, answer } = await playground.open();
  await drop({ "it's $(id).wasm": wat("(call $proc_exit (i32.const 42))") });
  await terminal.shows(/\$ ~\/bin\/.*\n.*\$ $/);
  await terminal.enter("echo status $?");
  await terminal.shows("status 42");
  await run("echo not a program >bin/tool");
  await drop({ "tool.wasm": await cProgram("tool") });
  await answer("Replace");
  await terminal.shows(/~\/bin\/tool\n.*\$ $/);
  expect(await run("tool say hello; ls -1 bin")).toMatch(/^hello\n.*id.*\ntool$/);
});

browserTest(
  "a dropped .wasm file that cannot run is refused with the reason, and replaces nothing",
  async () => {
    const { drop, run, isWarned } = await playground.open();
    await run("mkdir bin; echo kept >bin/tool");
    await drop({ "tool.wasm": "<!doctype html>Not found" });
    await isWarned("Cannot run tool.wasm: it is not a WebAssembly module");
    await drop({ "tool.wasm": (await cProgram("tool")).subarray(0, 999) });
    await isWarned(/Cannot run tool.wasm: .*truncated/);
    expect(await run("cat bin/*")).toBe("kept");
  },
);
