/** What a page downloads of the userland, and when. */
import { beforeEach, expect } from "vitest";
import { browserTest, terminalOf, useChromium } from "../support/browser";
import { inPage, inWorker, serveLibrary } from "../support/library-page";

const open = useChromium();
const site = await serveLibrary();
site.files["/terminal.html"] =
  '<!doctype html><script type="module" src="/dist/host/terminal/index.js"></script><kwasi-terminal></kwasi-terminal>';

const packsServed = () => site.served.flatMap(({ path }) => /(\w+)-pack\.js$/.exec(path)?.[1] ?? []);
beforeEach(() => void site.served.splice(0));

async function exec({ boot }, script) {
  const { stdout, stderr, exitCode } = await (globalThis.machine ??= await boot()).exec(script);
  return { stdout, stderr, exitCode };
}

/** Fails the next request for the archive pack, and no other. */
const failOnce = (page) => page.context().route("**/archive-pack.js", (route) => route.abort(), { times: 1 });

for (const [where, call] of Object.entries({ "a page": inPage, "a worker": inWorker })) {
  browserTest(`${where} fetches a pack when it is first used, and again if that fails`, async () => {
    const page = await open(site.url);
    expect((await call(page, exec, "echo hi | sort; ls /bin/awk")).stdout).toBe("hi\n/bin/awk\n");
    expect(packsServed()).toEqual(["base"]);
    expect((await call(page, exec, "seq 2 | awk '{ print $1 * 2 }'")).stdout).toBe("2\n4\n");
    expect(packsServed()).toEqual(["base", "text"]);

    await failOnce(page);
    expect(await call(page, exec, "echo a | base64")).toEqual({
      stdout: "",
      stderr: expect.stringMatching(/^kwasi: base64: cannot load the archive pack: .*archive-pack\.js\n$/),
      exitCode: 126,
    });
    expect((await call(page, exec, "echo a | base64")).stdout).toBe("YQo=\n");
  });
}

browserTest("so does <kwasi-terminal>, whose worker has the base in it", async () => {
  const page = await open(`${site.url}/terminal.html`);
  const terminal = terminalOf(page);
  await terminal.shows(/\$ $/);
  await terminal.enter("echo $((6 * 7)) | sort");
  await terminal.shows("\n42\n");
  expect(packsServed()).toEqual([]);

  await failOnce(page);
  await terminal.enter("echo a | base64; echo status $?");
  await terminal.shows(/cannot load the archive pack[^]*status 126/);
  await terminal.enter("echo a | base64");
  await terminal.shows("\nYQo=\n");
  expect(packsServed()).toEqual(["archive"]);
});
