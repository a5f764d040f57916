/** A user of the playground. Controls are found by role and name, as a screen reader would find them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { CHECKOUT, PATIENCE, serve, terminalOf, useChromium } from "./browser";
import { hostDirectory } from "./machines";

export const PROMPT = /\$ $/;

const DESKTOP = { viewport: { width: 1400, height: 900 } };

/** Serves `root` for a file of tests, with the playground at the sub-path `folder`. */
export async function usePlayground(root = CHECKOUT, folder = "/dist/playground/") {
  const openPage = useChromium();
  const site = await serve(root);
  afterAll(site.close);
  const url = site.url + folder;
  return {
    url,
    open: async (options = {}) => userOf(await openPage(url, { ...DESKTOP, ...options })),
    /** A page of the same origin, from which to prepare the browser and then `page.goto(url)`. */
    openBlank: () => openPage(`${url}icon.svg`, DESKTOP),
  };
}

export function eventually(read) {
  return expect.poll(read, PATIENCE);
}

/** Resolves once the shell is ready. */
export async function userOf(page) {
  const terminal = terminalOf(page);
  await terminal.shows(PROMPT);
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  let commands = 0;
  return {
    page,
    terminal,
    button,
    editor: page.getByRole("region", { name: "Editor" }).getByRole("textbox"),
    file: (name) => page.getByRole("treeitem", { name, exact: true }),
    answer: (choice) => button(choice, page.getByRole("dialog")).click(),
    isWarned: (text) => page.getByRole("alert").filter({ hasText: text }).waitFor(),

    /** Runs a command, and returns its output. */
    async run(command) {
      const mark = `mark${++commands}`;
      await terminal.enter(`echo ${mark}; ${command}; echo ${mark}-end`);
      const output = new RegExp(`^${mark}\\n([^]*?)\\n?${mark}-end\\n.*\\$ $`, "m");
      await terminal.shows(output);
      return output.exec(await terminal.text())[1];
    },

    async inspect(tab) {
      await page.getByRole("tab", { name: tab }).click();
      return page.getByRole("tabpanel", { name: tab });
    },

    /** Drags real files, from path to contents, onto `target`. A path with a slash drags its folder. */
    async drop(files, target = terminal.element) {
      const folder = hostDirectory(files);
      const roots = [...new Set(Object.keys(files).map((path) => join(folder, path.split("/")[0])))];
      const { x, y, width, height } = await target.boundingBox();
      const data = { items: [], files: roots, dragOperationsMask: 1 };
      const session = await page.context().newCDPSession(page);
      for (const type of ["dragEnter", "dragOver", "drop"])
        await session.send("Input.dispatchDragEvent", { type, x: x + width / 2, y: y + height / 2, data });
    },

    async download(buttonName) {
      const [download] = await Promise.all([page.waitForEvent("download"), button(buttonName).click()]);
      const path = await download.path();
      return { name: download.suggestedFilename(), path, bytes: readFileSync(path) };
    },

    async reload(action = () => page.reload()) {
      await Promise.all([page.waitForEvent("load"), action()]);
      await terminal.shows(PROMPT);
    },
  };
}

/** The text of each cell of a table's body. */
export function cellsOf(panel) {
  return panel
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}
