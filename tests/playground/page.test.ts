/** The terminal, the keyboard, the themes and a phone's screen. */
import { expect } from "vitest";
import { browserTest } from "../support/browser";
import { eventually, PROMPT, usePlayground } from "../support/playground";

const playground = await usePlayground();

browserTest("a pipeline can be typed at once, and the welcome's buttons type theirs", async () => {
  const { page, terminal, button } = await playground.open();
  await page.keyboard.type("printf 'b\\na\\n' | sort | tr a-z A-Z\n");
  await terminal.shows(/\nA\nB\n.*\$ $/);
  await page.keyboard.type("half a line");
  await button("A pipeline").click();
  await terminal.shows(/\nmd5sum\ncksum\n/);
});

browserTest(
  "a button types nothing into a running program, and a stuck or ended shell can be replaced",
  async () => {
    const { page, terminal, button, isWarned, run } = await playground.open();
    await terminal.enter(`sh -c 'trap "" INT; echo st""uck; while :; do :; done'`);
    await terminal.shows("stuck");
    await button("All commands").click();
    await isWarned("A program is using the terminal");
    await button("New shell").click();
    await terminal.shows(PROMPT);
    expect(await run("ps -A -o args | grep -c 'tra[p]'")).toBe("0");
    await terminal.enter("chmod 0 ~; exit");
    await terminal.shows(/Enter starts another\.$/);
    await page.keyboard.press("Enter");
    await terminal.shows(PROMPT);
    expect(await run("pwd")).toBe("/");
  },
);

browserTest("the keyboard reaches every pane, and gets out of the terminal and the editor", async () => {
  const { page, editor } = await playground.open();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

  await press("F6");
  expect(await focused()).toBe("processes-tab");
  await press("ArrowLeft");
  await page.getByRole("tabpanel", { name: "getdents" }).waitFor();
  await press("F6", "ArrowDown", "ArrowRight");
  expect(await focused()).toBe("fork.c");
  await press("Enter");
  await editor.and(page.locator(":focus")).waitFor();
  await press("Escape", "Tab");
  expect(
    await page.getByRole("separator", { name: "Height of the editor" }).and(page.locator(":focus")).count(),
  ).toBe(1);
  const { height } = await page.getByRole("region", { name: "Editor" }).boundingBox();
  await press("ArrowUp");
  expect((await page.getByRole("region", { name: "Editor" }).boundingBox()).height).toBeLessThan(height);
  await press("Shift+Tab", "F6");
  expect(await focused()).toBe("terminal");
  await press("Shift+Tab");
  expect(await focused()).toBe("new-shell");
});

browserTest("the theme is the system's until one is chosen, which is then remembered", async () => {
  const { page, button, reload } = await playground.open({ colorScheme: "dark" });
  const isDark = (selector) =>
    page
      .locator(selector)
      .evaluate((element) => /\d+/.exec(getComputedStyle(element).backgroundColor)[0] < 128);
  const darkness = async () => [await isDark("html"), await isDark("kwasi-terminal .frame")];
  expect(await darkness()).toEqual([true, true]);
  await button("Dark theme").click();
  await reload();
  expect(await darkness()).toEqual([false, false]);
});

browserTest("on a phone every pane fits, and buttons give Tab and Ctrl-C", async () => {
  const phone = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
  const { page, terminal, button, file, editor, inspect } = await playground.open(phone);
  const overflow = () =>
    page.evaluate(() =>
      [...document.querySelectorAll("body, header, nav, .pane, [role=tabpanel]")]
        .filter((element) => element.scrollWidth > element.clientWidth)
        .map((element) => element.id || element.tagName),
    );
  await terminal.element.tap();
  await page.keyboard.insertText("examples/plu");
  await button("Tab").tap();
  await page.keyboard.press("Enter");
  await terminal.shows("end with Ctrl-D");
  await button("Inspector").tap();
  for (const tab of ["Processes", "Descriptors", "Mounts", "Trace", "getdents"]) {
    await (await inspect(tab)).locator("td, li, label").first().waitFor();
    expect(await overflow()).toEqual([]);
  }
  await button("Ctrl-C").tap();
  await terminal.shows(PROMPT);
  await button("Files").tap();
  await file("fork.c").tap();
  await eventually(() => editor.textContent()).toContain("#include");
  expect(await overflow()).toEqual([]);
});

browserTest("a missing browser feature is named in the page", async () => {
  const page = await playground.openBlank();
  await page.addInitScript("delete WebAssembly.Suspending");
  await page.goto(playground.url);
  await page.getByRole("alert").getByText("lacks JSPI").waitFor();
  await page.addInitScript("delete window.Worker");
  await page.reload();
  await page.getByRole("alert").getByText("cannot start: this browser has no Worker").waitFor();
});
