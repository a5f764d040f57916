/** <kwasi-terminal>, from a plain module script. */
import { expect, test } from "vitest";
import { browserTest, PATIENCE, terminalOf, useChromium } from "../support/browser";
import { PYTHON_URL, serveLibrary } from "../support/library-page";
import { wat } from "../support/programs";

const open = useChromium();
const site = await serveLibrary();
site.files["/spin.wasm"] = wat(
  `(drop (call $fd_write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 32))) (loop $again (br $again))`,
  `(data (i32.const 0) "\\08\\00\\00\\00\\09\\00\\00\\00spinning\\n")`,
);

const PROMPT = /\$ $/;

async function openPage(body, options) {
  site.files["/page.html"] =
    `<!doctype html><script type="module" src="/dist/host/terminal/index.js"></script>${body}`;
  const page = await open(`${site.url}/page.html`, options);
  return { page, terminal: terminalOf(page) };
}

async function openShell(children = "", options) {
  const opened = await openPage(`<kwasi-terminal>${children}</kwasi-terminal><button>next</button>`, options);
  await opened.terminal.shows(PROMPT);
  await opened.terminal.element.click();
  return opened;
}

browserTest(
  "a typed pipeline runs, its output is text and not HTML, and the keyboard can leave",
  async () => {
    const { page, terminal } = await openShell();
    await page.keyboard.type("echo '<b>x</b> a' | tr ' ' '\\n' | sort -r\n");
    await terminal.shows("\na\n<b>x</b>\n");
    await page.getByText("<b>x</b>", { exact: true }).waitFor();
    expect(await page.locator("b").count()).toBe(0);

    for (const [keys, focused] of [
      [["Tab"], "KWASI-TERMINAL"],
      [["Escape", "Tab"], "BUTTON"],
    ]) {
      for (const key of keys) await page.keyboard.press(key);
      expect(await page.evaluate("document.activeElement.tagName")).toBe(focused);
    }
  },
);

browserTest("Ctrl-C copies a selection in place of interrupting, and Ctrl-V pastes", async () => {
  const { page, terminal } = await openShell();
  await terminal.enter("echo drawer | rev; rev");
  await terminal.shows("\nreward");
  const { x, y, width, height } = await page.getByText("reward", { exact: true }).boundingBox();
  await page.mouse.move(x + 1, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width + 20, y + height / 2);
  await page.mouse.up();
  for (const key of ["Control+c", "Control+v", "Enter"]) await page.keyboard.press(key);
  await terminal.shows("\nreward\nreward\ndrawer");
});

browserTest("CPython's input() gets what is typed", async () => {
  const { terminal } = await openShell(`<link data-file="/usr/local/bin/python" href="${PYTHON_URL}">`);
  await terminal.enter(`python -c "print('hello,', input('name' + '? ').upper())"`);
  await terminal.shows(/name\? $/);
  await terminal.enter("zoë");
  await terminal.shows("name? zoë\nhello, ZOË\n");
});

browserTest(
  "Ctrl-C ends a spinning stock program and a flood of output, and the page responds meanwhile",
  async () => {
    const { page, terminal } = await openShell(`<link data-file="spin" href="/spin.wasm">`);
    await page.evaluate("document.querySelector('button').onclick = () => (document.title += 'x')");
    for (const [command, sign, title] of [
      ["./spin", "\nspinning", "x"],
      ["yes", "\ny\ny\n", "xx"],
    ]) {
      await terminal.enter(command);
      await terminal.shows(sign);
      await page.click("button");
      expect(await page.title()).toBe(title);
      await terminal.element.click();
      await page.keyboard.press("Control+c");
      await terminal.shows(PROMPT);
      await terminal.enter("echo status $?");
      await terminal.shows(/\nstatus 130\n.*\$ $/);
    }
  },
);

browserTest("200 background jobs stay alive", async () => {
  const { terminal } = await openShell();
  await terminal.enter("(for i in $(seq 200); do sleep 600 & done)");
  await terminal.enter("until ps -e -o args | grep -c '^sleep 600' | grep -x 200; do :; done");
  await terminal.shows("\n200\n");
});

browserTest("the terminal follows the size of its box, its font and its theme", async () => {
  const { page, terminal } = await openShell("", { colorScheme: "dark" });
  const size = () => terminal.element.evaluate((element) => element.size);
  const before = await size();
  await terminal.element.evaluate(
    (element) => (element.style = "width: 300px; height: 200px; font-size: 20px"),
  );
  await expect.poll(async () => (await size()).cols, PATIENCE).toBeLessThan(30);
  const { cols, rows } = await size();
  expect(rows).toBeLessThan(before.rows / 2);
  await terminal.enter("stty size");
  await terminal.shows(`\n${rows} ${cols}\n`);

  const red = () =>
    page.locator(".frame").evaluate((frame) => Number(/\d+/.exec(frame.style.backgroundColor)[0]));
  expect(await red()).toBeLessThan(50);
  await terminal.element.evaluate((element) => element.setAttribute("theme", "light"));
  expect(await red()).toBeGreaterThan(200);
});

browserTest(
  "attributes, children and properties set up the machine, and Enter runs the command again",
  async () => {
    const { page, terminal } = await openPage(`
    <kwasi-terminal command="./show.sh" cwd="/lab" user="root">
      <script type="text/plain" data-file="show.sh">
        #!/bin/sh
        echo run >> runs
        cat <<END
        $USER $PWD $A $(cat early) $(wc -l < runs) <&>
        END
        exit 3
      </script>
    </kwasi-terminal>
    <script>
      const element = document.querySelector("kwasi-terminal");
      Object.assign(element, { files: { early: "early" }, options: { env: { A: "a" } } });
      element.addEventListener("exit", ({ detail }) => (document.title = detail.exitCode));
    </script>`);
    await terminal.shows("root /lab a early 1 <&>\n\n[exit status 3");
    expect(await page.title()).toBe("3");
    await terminal.element.evaluate((element) => element.ownerDocument.body.append(element));
    await terminal.enter("");
    await terminal.shows("early 2");
    await terminal.element.evaluate((element) => (element.files = { early: "late" }));
    await terminal.shows(/^root \/lab a late 1/);

    await terminal.element.evaluate((element) => element.remove());
    await expect.poll(() => page.workers().length, PATIENCE).toBe(0);
  },
);

browserTest("a removed terminal works when it is put back, and is freed when it is not", async () => {
  const { page, terminal } = await openPage(
    `<kwasi-terminal command="echo ready; sleep 1000"></kwasi-terminal>`,
  );
  await terminal.shows("ready");
  await page.evaluate(`{
    const element = document.querySelector("kwasi-terminal");
    element.remove();
    globalThis.reference = new WeakRef(element);
    element.setAttribute("command", "echo again; sleep 1000");
    setTimeout(() => document.body.append(element));
  }`);
  await expect.poll(() => page.evaluate("reference.deref().text"), PATIENCE).toBe("again");

  // One that Playwright has looked at stays alive, and so does the last that xterm.js has made.
  await page.evaluate(async () => {
    for (const isFirst of [true, false]) {
      const element = globalThis.document.createElement("kwasi-terminal");
      element.setAttribute("command", "true");
      globalThis.document.body.append(element);
      await new Promise((resolve) => element.addEventListener("exit", resolve));
      element.remove();
      if (isFirst) globalThis.reference = new WeakRef(element);
    }
  });
  const isFreed = () => page.requestGC().then(() => page.evaluate("reference.deref() === undefined"));
  await expect.poll(isFreed, { ...PATIENCE, interval: 200 }).toBe(true);
});

browserTest.for([
  [
    "a missing file",
    `<kwasi-terminal><link data-file="f" href="/absent">`,
    "cannot fetch /absent: HTTP status 404",
  ],
  [
    "a missing toolchain",
    `<kwasi-terminal toolchain="tools" command="cc">`,
    `cannot load ${site.url}/tools/`,
  ],
  ["a bad option", `<kwasi-terminal user="nobody">`, `unknown user "nobody"`],
  [
    "a policy against workers",
    `<script>document.head.innerHTML += '<meta http-equiv="Content-Security-Policy" content="worker-src https:">'</script><kwasi-terminal>`,
    "Content-Security-Policy must allow blob:",
  ],
])("%s gets a message in the terminal", async ([, markup, message]) => {
  await (await openPage(`${markup}</kwasi-terminal>`)).terminal.shows(message);
});

browserTest("after a failure, Enter tries again", async () => {
  const { terminal } = await openPage(`<kwasi-terminal command="cat f"><link data-file="f" href="/late">`);
  await terminal.shows("HTTP status 404");
  site.files["/late"] = "arrived";
  await terminal.enter("");
  await terminal.shows(/^arrived/);
});

browserTest("a process of the page's own machine can be attached", async () => {
  const { page, terminal } = await openPage(`<kwasi-terminal manual></kwasi-terminal>
    <script type="module">
      import { boot } from "/dist/host/index.js";
      const element = document.querySelector("kwasi-terminal");
      const machine = await boot({ commands: { title: ({ stdout }) => stdout.write("from the page\\n") } });
      element.attach(machine.spawn(["sh"], { terminal: element.size })).then(() => (document.title = "ended"));
    </script>`);
  await terminal.shows(PROMPT);
  await terminal.enter("title; exit");
  await expect.poll(() => page.title(), PATIENCE).toBe("ended");
  expect(await terminal.text()).toContain("\nfrom the page");
  expect(page.workers()).toEqual([]);
});

test("kwasi/terminal can be imported where there is no page", async () => {
  expect(await import("kwasi/terminal")).toHaveProperty("KwasiTerminal");
});
