/** The `opfs` mount type, in a Chromium whose storage is on disk. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { browserTest, launchWithProfile, openTab, PATIENCE, terminalOf } from "../support/browser";
import { inPage, inWorker, serveLibrary } from "../support/library-page";
import { bootForTest, hostDirectory } from "../support/machines";

const site = await serveLibrary();
site.files["/terminal.html"] =
  `<!doctype html><script type="module" src="/dist/host/terminal/index.js"></script>
  <kwasi-terminal home="course"><script type="text/plain" data-file="note">starter </script></kwasi-terminal>`;

const SIZE = 8 << 20;
const profile = mkdtempSync(join(tmpdir(), "kwasi-profile-"));
let context;
afterAll(async () => {
  await (await context)?.close();
  rmSync(profile, { recursive: true });
});

async function open(path = "/") {
  const page = await openTab(await (context ??= launchWithProfile(profile)), site.url + path);
  onTestFinished(() => page.close());
  return page;
}

/** Ends the page's process, with no chance for it to tidy up. */
async function kill(page) {
  const session = await page.context().newCDPSession(page);
  await Promise.all([page.waitForEvent("crash"), void session.send("Page.crash").catch(() => undefined)]);
}

async function quotaSetter(page) {
  const session = await page.context().newCDPSession(page);
  return (quotaSize) => session.send("Storage.overrideQuotaForOrigin", { origin: site.url, quotaSize });
}

/** Resolves to "mounted", or to what went wrong. The machine stays in the global `machine`. */
function mount(page, name, { size = SIZE, run = inWorker } = {}) {
  const job = ({ boot }, options) =>
    boot({ cwd: "/disk", mounts: { "/disk": options } }).then(
      (machine) => ((globalThis.machine = machine), "mounted"),
      ({ code, message }) => `${code}: ${message}`,
    );
  return run(page, job, { type: "opfs", name, size });
}

function exec(page, script) {
  const job = async (_, script) => (await globalThis.machine.exec(script, { mergeStderr: true })).stdout;
  return inWorker(page, job, script);
}

async function openWith(name, script, options) {
  const page = await open();
  expect(await mount(page, name, options)).toBe("mounted");
  return { page, output: await exec(page, script) };
}

browserTest(
  "a file that was synced is there after the page is killed, whatever size is then asked for",
  async () => {
    const { page } = await openWith("killed", "seq 100000 > numbers; sync; yes > unsynced 2> /dev/null & :");
    await kill(page);
    const { output } = await openWith("killed", "wc -l < numbers; tail -n 1 numbers", { size: 2 * SIZE });
    expect(output).toBe("100000\n100000\n");
  },
);

browserTest("a terminal's home outlives its page, and the starter files do not replace it", async () => {
  const page = await open("/terminal.html");
  await terminalOf(page).shows(/\$ $/);
  await terminalOf(page).enter("echo kept >> note; sync; echo synced");
  await terminalOf(page).shows("\nsynced\n");
  await kill(page);

  const terminal = terminalOf(await open("/terminal.html"));
  await terminal.shows(/\$ $/);
  await terminal.enter("cat ~/note");
  await terminal.shows("\nstarter kept\n");
  await terminal.element.evaluate((element) => element.restart());
  await terminal.shows(/^[^\n]*\$ $/);
  await terminal.enter("rev note");
  await terminal.shows("\ntpek retrats\n");
});

browserTest("a second tab is refused, and gets in once the first has closed its machine", async () => {
  const { page: first } = await openWith("shared", "echo one > f");
  const second = await open();
  expect(await mount(second, "shared")).toMatch(/^in-use: .*"shared" is in use by another tab/);
  expect(await exec(first, "echo two >> f")).toBe("");
  await inWorker(first, () => globalThis.machine.close());
  expect(await mount(second, "shared")).toBe("mounted");
  expect(await exec(second, "cat f")).toBe("one\ntwo\n");
});

browserTest(
  "a mounted image holds a Web Lock, which keeps its page out of the back-forward cache",
  async () => {
    const { page } = await openWith("held", "true");
    const held = () =>
      page.evaluate(async () => (await navigator.locks.query()).held.map(({ name }) => name));
    await expect.poll(held, PATIENCE).toEqual(["kwasi/held"]);
    await inWorker(page, () => globalThis.machine.close());
    await expect.poll(held, PATIENCE).toEqual([]);
  },
);

browserTest("a reload waits for the old worker, even one that is stuck", async () => {
  const { page } = await openWith("reloaded", "echo before > f; sync");
  await inWorker(page, () => void setTimeout(() => eval("for (;;);")));
  await page.reload();
  expect(await mount(page, "reloaded")).toBe("mounted");
  expect(await exec(page, "cat f")).toBe("before\n");
});

browserTest("an image whose first format was cut short is made again", async () => {
  const page = await open();
  await inWorker(page, () => {
    // The worker stops for good at the format's first flush.
    globalThis.FileSystemSyncAccessHandle.prototype.flush = () => {
      new BroadcastChannel("stuck").postMessage(null);
      for (;;);
    };
  });
  await page.evaluate(
    "void (stuck = new Promise((done) => (new BroadcastChannel('stuck').onmessage = done)))",
  );
  mount(page, "unfinished").catch(() => undefined);
  await page.evaluate("stuck");
  await kill(page);
  const { page: next } = await openWith("unfinished", "true", { size: SIZE / 2 });
  expect(await inWorker(next, async (kwasi) => (await kwasi.readOpfsImage("unfinished")).size)).toBe(
    SIZE / 2,
  );
});

browserTest("a damaged image is refused, and is neither changed nor left locked", async () => {
  const page = await open();
  await inPage(page, async () => {
    const folder = await (
      await navigator.storage.getDirectory()
    ).getDirectoryHandle("kwasi", { create: true });
    const file = await folder.getFileHandle("damaged.img", { create: true });
    await new Blob(["precious".repeat(1 << 16)]).stream().pipeTo(await file.createWritable());
  });
  expect(await mount(page, "damaged")).toMatch(/ext2/);
  const isWhole = async (kwasi) =>
    (await (await kwasi.readOpfsImage("damaged")).text()) === "precious".repeat(1 << 16);
  expect(await inPage(page, isWhole)).toBe(true);
  await inPage(page, (kwasi) => kwasi.removeOpfsImage("damaged"));
  expect(await mount(page, "damaged")).toBe("mounted");
});

browserTest("a full quota refuses a new image, and an old one still takes writes", async () => {
  const { page } = await openWith("early", "true");
  await inWorker(page, () => globalThis.machine.close());
  const setQuota = await quotaSetter(page);
  await setQuota(1);
  expect(await mount(page, "late")).toMatch(/^quota: .*no room for the image "late"/);
  expect(await mount(page, "early")).toBe("mounted");
  expect(await exec(page, "head -c 2000000 /dev/zero > f && sync && wc -c < f")).toBe("2000000\n");
  await setQuota(undefined);
  expect(await mount(page, "late")).toBe("mounted");
});

browserTest("a quota that is too small is told of in a private window too", async () => {
  const incognito = await (await open()).context().browser().newContext();
  onTestFinished(() => incognito.close());
  const page = await openTab(incognito, site.url);
  const setQuota = await quotaSetter(page);
  await setQuota(SIZE / 8);
  expect(await mount(page, "private")).toMatch(/^quota: /);
  await setQuota(undefined);
  expect(await mount(page, "private")).toBe("mounted");
});

browserTest("the main thread, a missing feature and a bad name each get their own message", async () => {
  const page = await open();
  expect(await mount(page, "x", { run: inPage })).toMatch(/^not-in-worker: .*web worker/);
  expect(await mount(page, "../x")).toMatch(/"..\/x" cannot be the name of an image/);
  await inWorker(page, () => delete FileSystemFileHandle.prototype.createSyncAccessHandle);
  expect(await mount(page, "x")).toMatch(/^unsupported: .*createSyncAccessHandle/);
  await inWorker(page, () => delete StorageManager.prototype.getDirectory);
  expect(await mount(page, "x")).toMatch(/^unsupported: .*OPFS/);
});

browserTest("an exported image opens in Node, and a removed one starts empty", async () => {
  const { page } = await openWith("exported", "echo portable > f");
  const base64 = await inWorker(page, async (kwasi) => {
    await globalThis.machine.sync();
    const url = new globalThis.FileReaderSync().readAsDataURL(await kwasi.readOpfsImage("exported"));
    await globalThis.machine.close();
    await kwasi.removeOpfsImage("exported");
    return url.split(",")[1];
  });
  const path = join(hostDirectory({ image: Buffer.from(base64, "base64") }), "image");
  const machine = await bootForTest({ mounts: { "/disk": { type: "disk", path } } });
  expect(await machine.fs.readFile("/disk/f", "utf8")).toBe("portable\n");
  await expect(inWorker(page, (kwasi) => kwasi.readOpfsImage("exported"))).rejects.toThrow(
    'NotFoundError: there is no image named "exported"',
  );
  expect(await mount(page, "exported")).toBe("mounted");
  expect(await exec(page, "ls")).toBe("lost+found\n");
});
