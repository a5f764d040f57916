/** <kwasi-terminal>, from a plain module script. */
import { afterAll, expect, test } from "vitest";
import { browserTest, CHECKOUT, PATIENCE, serve, terminalOf, useChromium } from "../support/browser";

const open = useChromium();
const site = await serve(CHECKOUT);
afterAll(site.close);

const PROMPT = /\$ $/;

async function openPage(body, options) {
  site.files["/index.html"] =
    `<!doctype html><script type="module" src="/dist/host/terminal/index.js"></script>${body}`;
  const page = await open(site.url, options);
  return { page, terminal: terminalOf(page) };
}

browserTest("a typed pipeline runs, and its output is text and not HTML", async () => {
  const { page, terminal } = await openPage("<kwasi-terminal></kwasi-terminal>");
  await terminal.shows(PROMPT);
  await terminal.element.click();
  await page.keyboard.type("echo '<b>x</b> a' | tr ' ' '\\n' | sort -r\n");
  await terminal.shows("\na\n<b>x</b>\n");
  await page.getByText("<b>x</b>", { exact: true }).waitFor();
  expect(await page.locator("b").count()).toBe(0);
});

browserTest("a process of the page's own machine can be attached", async () => {
  const { page, terminal } = await openPage(`<kwasi-terminal manual></kwasi-terminal>
    <script type="module">
      import { boot } from "/dist/host/index.js";
      const element = document.querySelector("kwasi-terminal");
      const machine = await boot({ commands: { title: ({ stdout }) => stdout.write("from the page\\n") } });
      await element.attach(machine.spawn(["sh"], { terminal: element.size }));
      document.title = "ended";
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
