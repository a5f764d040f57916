/** Chromium, and a static host for it that sets no COOP or COEP header. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { testWith } from "./reference";

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));
/** How long a page may take over anything, on a loaded machine. */
export const PATIENCE = { timeout: 60_000, interval: 20 };

/** The first of `names` that is on PATH. */
export function findProgram(...names) {
  const folders = process.env.PATH.split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

const executablePath = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

export const browserTest = testWith(executablePath !== undefined);

const MEDIA_TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Serves the folder `root` on loopback. `files`, from path to contents, lie over it and may be added to.
 * `served` lists all that it has sent.
 */
export async function serve(root, files = {}) {
  const served = [];
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const body = files[path] ?? (await readFile(join(root, path)).catch(() => undefined));
    const type = MEDIA_TYPES[extname(path)] ?? "application/octet-stream";
    if (body !== undefined) served.push({ path, body });
    if (body === undefined) response.writeHead(404).end();
    else
      response.writeHead(200, { "content-type": type, "content-length": Buffer.byteLength(body) }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    files,
    served,
    close: () => server.close().closeAllConnections(),
  };
}

/** Runs Node with `args` until the test ends. Resolves when the program has printed its address. */
export async function startServer(args, options) {
  const child = spawn(process.execPath, args, { ...options, env: { ...options.env, NO_COLOR: "1" } });
  onTestFinished(() => child.kill());
  let [output, errors] = ["", ""];
  child.stdout.on("data", (text) => (output += text));
  child.stderr.on("data", (text) => (errors += text));
  const address = /http:\/\/127\.0\.0\.1:\d+(?=\D)/;
  await expect.poll(() => output + errors, PATIENCE).toMatch(address);
  return { url: address.exec(output + errors)[0], errors: () => errors };
}

function launchOptions(args) {
  if (!executablePath) throw new Error("Chromium is not on PATH, and CHROMIUM does not name it");
  return {
    executablePath,
    args: ["--disable-gpu", "--disable-software-rasterizer", "--disable-quic", ...args],
  };
}

/** A Chromium that keeps its storage in the folder `profile`. Returns its one context. */
export function launchWithProfile(profile) {
  return chromium.launchPersistentContext(profile, launchOptions([]));
}

/**
 * One Chromium for a file of tests, started when it is first needed. Returns `open(url, options)`,
 * which gives a page in a context of its own, with Playwright's `options`, until the test ends.
 */
export function useChromium(args = []) {
  let browser;
  afterAll(async () => (await browser)?.close());
  return async (url, options = {}) => {
    browser ??= chromium.launch(launchOptions(args));
    const context = await (await browser).newContext(options);
    onTestFinished(() => context.close());
    return openTab(context, url);
  };
}

/** A page that is not cross-origin isolated. An error that it does not catch fails the test. */
export async function openTab(context, url) {
  const page = await context.newPage();
  const errors = [];
  page.setDefaultTimeout(PATIENCE.timeout);
  page.on("pageerror", (error) => errors.push(error));
  onTestFinished(() => expect(errors).toEqual([]));
  await page.goto(url);
  expect(await page.evaluate("crossOriginIsolated")).toBe(false);
  return page;
}

/** A user at the page's <kwasi-terminal>. */
export function terminalOf(page, selector = "kwasi-terminal") {
  const element = page.locator(selector);
  const text = () => element.evaluate((terminal) => terminal.text);
  return {
    element,
    text,
    /** Waits until the screen has this string, or matches this expression. */
    shows: (expected) => expect.poll(text, PATIENCE).toMatch(expected),
    async enter(line) {
      await element.evaluate((terminal) => terminal.focus());
      await page.keyboard.insertText(line);
      await page.keyboard.press("Enter");
    },
  };
}
