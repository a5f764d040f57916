/** The home directory in the browser's storage, and what happens without it. */
import { execFileSync } from "node:child_process";
import { readFileSync, readlinkSync, statSync } from "node:fs";
import { expect } from "vitest";
import { browserTest, openTab } from "../support/browser";
import { CLI, hostDirectory } from "../support/machines";
import { usePlayground, userOf } from "../support/playground";

const playground = await usePlayground();

browserTest("it survives a reload, and Reset puts it back as it began", async () => {
  const { run, file, button, answer, reload } = await playground.open();
  const atFirst = await run("ls -A");
  await run("rm -r examples; echo kept >note");
  await file("note").waitFor();
  await button("Reset").click();
  await answer("Cancel");
  await reload();
  expect(await run("cat note; ls -A")).toBe("kept\nREADME.txt  note");
  await button("Reset").click();
  await reload(() => answer("Reset"));
  expect(await run("ls -A")).toBe(atFirst);
});

browserTest("Export gives an archive that the host's tar unpacks", async () => {
  const { run, download } = await playground.open();
  await run("mkdir d; echo secret >d/.hidden; chmod 600 d/.hidden; ln -s d/.hidden link");
  const { name, path } = await download("Export");
  const folder = hostDirectory();
  execFileSync("tar", ["-xzpf", path, "-C", folder]);
  expect(name).toBe("kwasi-home.tar.gz");
  expect(readlinkSync(`${folder}/link`)).toBe("d/.hidden");
  expect(readFileSync(`${folder}/link`, "utf8")).toBe("secret\n");
  expect(statSync(`${folder}/link`).mode & 0o777).toBe(0o600);
});

browserTest("a second tab works in memory, says so, and cannot harm the first's files", async () => {
  const first = await playground.open();
  await first.run("echo first >note");
  const second = await userOf(await openTab(first.page.context(), playground.url));
  await second.isWarned("Another tab is using your stored files");
  expect(await second.run("test -e note; echo $?; echo second >note")).toBe("1");
  await second.button("Reset").click();
  await first.page.close();
  await second.reload(() => second.answer("Reset"));
  expect(await second.run("cat note")).toBe("first");
});

browserTest("an upload that does not fit leaves the old file, and no part of the new", async () => {
  const { run, drop, answer, isWarned } = await playground.open();
  await run("echo old >data; dd if=/dev/zero of=filler bs=1M 2>/dev/null; truncate -s -1500K filler");
  await drop({ data: Buffer.alloc(3 << 20, 1) });
  await answer("Replace");
  await isWarned("Cannot copy ~/data: no space left");
  expect(await run("cat data; ls -A")).toBe("old\nREADME.txt  data  examples  filler");
});

async function expectWorkingInMemory(page, warning) {
  await page.goto(playground.url);
  const user = await userOf(page);
  await user.isWarned(warning);
  await page.getByText("In memory only").waitFor();
  expect(await user.run("echo works >note; cat note")).toBe("works");
  return user;
}

browserTest("with a full quota it is in memory, and the page says why", async () => {
  const page = await playground.openBlank();
  const session = await page.context().newCDPSession(page);
  await session.send("Storage.overrideQuotaForOrigin", {
    origin: new URL(playground.url).origin,
    quotaSize: 1 << 20,
  });
  await expectWorkingInMemory(page, "quota is full");
});

browserTest("without OPFS it is in memory, and the page says why", async () => {
  const page = await playground.openBlank();
  await page.route("**/kwasi-worker.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({
      response,
      body: `delete StorageManager.prototype.getDirectory;${await response.text()}`,
    });
  });
  await expectWorkingInMemory(page, "no storage (OPFS)");
});

/** A blank page, whose origin has `image` as the stored home directory. */
async function openWithImage(image) {
  const page = await playground.openBlank();
  await page.route("**/image", (route) => route.fulfill({ body: image }));
  await page.evaluate(async () => {
    const folder = await (
      await navigator.storage.getDirectory()
    ).getDirectoryHandle("kwasi", { create: true });
    const file = await folder.getFileHandle("playground.img", { create: true });
    await (await fetch("image")).body.pipeTo(await file.createWritable());
  });
  return page;
}

browserTest("a damaged disk is left as it is, and can be downloaded", async () => {
  const garbage = Buffer.alloc(64 << 10, "garbage!");
  const { download } = await expectWorkingInMemory(await openWithImage(garbage), "cannot be read");
  expect((await download("Download the disk")).bytes.equals(garbage)).toBe(true);
});

browserTest("a disk that cannot be written gets a notice, and its files can still be read", async () => {
  const path = `${hostDirectory()}/image`;
  const kwasi = (...args) => execFileSync(process.execPath, [CLI, ...args]);
  kwasi("mkfs", path, "4M");
  kwasi("--disk", `${path}::/home`, "-c", "echo kept >note");
  const image = readFileSync(path);
  // A bit of s_feature_ro_compat that no feature has.
  image[1024 + 103] |= 0x40;
  const page = await openWithImage(image);
  await page.goto(playground.url);
  const { run, isWarned, download } = await userOf(page);
  await isWarned(/may not be kept.*read-only/);
  expect(await run("cat note")).toBe("kept");
  expect((await download("Download the disk")).bytes.equals(image)).toBe(true);
});
