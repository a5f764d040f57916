/** The inspector's panels and the compiler, in a playground that has been exported to a sub-path. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { browserTest } from "../support/browser";
import { CLI } from "../support/machines";
import { cellsOf, eventually, PROMPT, usePlayground } from "../support/playground";

const root = mkdtempSync(join(tmpdir(), "kwasi-test-"));
afterAll(() => rmSync(root, { recursive: true }));
execFileSync(process.execPath, [CLI, "serve", "--export", join(root, "course/week-1")]);
const playground = await usePlayground(root, "/course/week-1/");

/** As [pid, ppid, command, state, wait channel]. */
async function processesIn(panel) {
  return (await cellsOf(panel)).map(([pid, ppid, command, , ...rest]) => [pid, ppid, command, ...rest]);
}

browserTest("a forking C program is edited, compiled and run, and both its processes show", async () => {
  const { page, file, editor, button, terminal, inspect } = await playground.open();
  const fetched = () => page.workers()[0].evaluate(() => performance.getEntriesByType("resource").length);
  expect(await fetched()).toBe(0);

  await file("fork.c").click();
  await editor.getByText("7", { exact: true }).dblclick();
  await page.keyboard.type("40 + 2");
  await button("Save").click();
  await page.getByRole("status").getByText("Saved").waitFor();
  // The download is held back until the bar is being watched.
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/llvm.core.wasm", (route) => released.then(() => route.continue()));
  await button("Fork in C").click();
  await page.getByRole("progressbar", { name: "the C compiler" }).evaluate((bar) => {
    window.positions = [];
    new MutationObserver(() => window.positions.push(bar.position)).observe(bar, { attributes: true });
  });
  release();
  await terminal.shows(/a\.out\nchild \d+: press Enter/);
  expect(await page.evaluate("positions.some((position) => position > 0 && position < 1)")).toBe(true);
  expect(await fetched()).toBeGreaterThan(0);

  const [, child] = /child (\d+)/.exec(await terminal.text());
  const panel = await inspect("Processes");
  await eventually(async () => (await processesIn(panel)).slice(1)).toEqual([
    [expect.any(String), expect.any(String), "./a.out", "sleeping", "wait"],
    [child, expect.any(String), "./a.out", "sleeping", "tty"],
  ]);
  const [, [parent], [, childsParent]] = await processesIn(panel);
  expect(childsParent).toBe(parent);
  await terminal.enter("");
  await terminal.shows(`parent ${parent}: child ${child} gave status 42`);
  expect(await page.getByRole("progressbar").count()).toBe(0);

  await terminal.shows(PROMPT);
  await terminal.enter("cc examples/list.c -o list && ./list /dev");
  await terminal.shows(/\d+ {2}null\n/);
});

browserTest(
  "the diagram shows that dup shares an open file, and that a second open shares only the vnode",
  async () => {
    const { run, inspect } = await playground.open();
    await run("exec 3>/tmp/shared 4>&3 5</tmp/shared; printf hello >&4");
    const panel = await inspect("Descriptors");
    const box = (list, text) =>
      panel.getByRole("list", { name: list }).getByRole("listitem").filter({ hasText: text });
    const [vnode] = /vnode \d+/.exec(await box("Vnodes and pipes", "/tmp/shared").textContent());
    const files = await box("Open files", new RegExp(`${vnode}$`)).allTextContents();
    expect(files).toEqual([
      expect.stringMatching(/^file \d+ 2 refsO_WRONLYoffset 5/),
      expect.stringMatching(/^file \d+ 1 refO_RDONLYoffset 0/),
    ]);
    const [writer, reader] = files.map((text) => /file \d+/.exec(text)[0]);
    expect(await box("Descriptors", "sh").textContent()).toContain(
      `fd 3 is ${writer}fd 4 is ${writer}fd 5 is ${reader}`,
    );
  },
);

browserTest("the mounts are those of /proc/mounts", async () => {
  const { run, inspect } = await playground.open();
  const expected = (await run("cut -d ' ' -f 2,3 /proc/mounts")).split("\n");
  const panel = await inspect("Mounts");
  await eventually(async () => (await cellsOf(panel)).map(([path, type]) => `${path} ${type}`)).toEqual(
    expected,
  );
  expect(expected).toContain("/home ext2fs");
});

browserTest("the trace nests the layers, obeys its filters, and stays bounded under a flood", async () => {
  const { run, inspect, terminal, page } = await playground.open();
  const panel = await inspect("Trace");
  const names = () => panel.getByRole("log").locator("b").allTextContents();
  await run("head -c 1 /etc/hostname >/dev/null");
  await panel.getByRole("searchbox").fill("head read");
  await eventually(async () => (await names()).join(" ")).toContain("read dofileread vn_read VOP_READ");
  await panel.getByRole("checkbox", { name: "file" }).uncheck();
  expect(await names()).not.toContain("vn_read");

  await panel.getByRole("searchbox").fill("");
  await terminal.enter("dd if=/dev/zero of=/dev/null bs=1");
  await panel.getByText("Too fast to show").waitFor();
  expect((await names()).length).toBeLessThanOrEqual(1000);
  await terminal.element.click();
  await page.keyboard.press("Control+c");
  await terminal.shows(PROMPT);
});

browserTest("the getdents panel shows the bytes that ls was given, field by field", async () => {
  const { run, inspect } = await playground.open();
  const inode = await run("mkdir /tmp/d; touch /tmp/d/abc; stat -c %i /tmp/d/abc");
  const panel = await inspect("getdents");
  await panel.getByText("README.txt").waitFor();
  await run("ls /tmp/d");
  const record = panel.getByRole("listitem").filter({ hasText: "abc" });
  await record.waitFor();
  const [fileno, , reclen, namlen, , name] = await record.locator("code").allTextContents();
  expect(Buffer.from(fileno.replaceAll(" ", ""), "hex").readBigUInt64LE()).toBe(BigInt(inode));
  // 21 bytes of header, three of name and a NUL, rounded up to a multiple of 8.
  expect([reclen, namlen, name]).toEqual(["20 00", "03 00", "61 62 63 00"]);
  const colours = await record
    .locator("code")
    .evaluateAll((all) => all.map((code) => getComputedStyle(code).color));
  expect(new Set(colours).size).toBe(colours.length);

  await run("cd /tmp/d; rm abc; touch $(seq 1000 1199)");
  await panel.getByRole("textbox", { name: "Directory" }).fill("/tmp/d");
  await panel.getByRole("button", { name: "Read" }).click();
  await panel
    .getByText(`gave ${(2 * 24 + 200 * 32).toLocaleString("en")} bytes; here are the first 64`)
    .waitFor();
});

browserTest("a paused machine goes on by one system call at each step", async () => {
  const { page, button, terminal, file } = await playground.open();
  const lastCall = page.getByRole("region", { name: "Inspector" }).getByRole("status");
  const step = async () => {
    await lastCall.evaluate((element) => element.replaceChildren());
    await button("Step").click();
    await eventually(() => lastCall.textContent()).toMatch(/^\d+ |asleep/);
    return lastCall.textContent();
  };
  await terminal.enter("sh -c 'echo re\"\"ady; read line; exec mkdir one two three'");
  await terminal.shows("ready");
  await button("Pause").click();
  await terminal.enter("");
  while (!/mkdirat.*one/.test(await step()));
  await file("one").waitFor();
  expect(await file("two").count()).toBe(0);
  expect(await step()).toMatch(/mkdirat.*two/);
  await file("two").waitFor();
  expect(await file("three").count()).toBe(0);
  await button("Resume").click();
  await file("three").waitFor();
});

browserTest("a closed inspector stops its trace, and asks nothing more of the machine", async () => {
  const { page, run, inspect, button, file } = await playground.open();
  await page.workers()[0].evaluate(() => {
    self.asked = [];
    addEventListener("message", ({ data }) => data.name === "inspection" && self.asked.push(data.method));
  });
  const lastAsked = () => page.workers()[0].evaluate(() => self.asked.at(-1));
  await inspect("Trace");
  await eventually(lastAsked).toBe("takeEvents");
  await button("Inspector").click();
  await eventually(lastAsked).toBe("stopRecording");
  await run("sleep 0.5; touch later");
  await file("later").waitFor();
  expect(await lastAsked()).toBe("stopRecording");
});
