import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, expect, test } from "vitest";
import { CHECKOUT } from "../support/browser";
import { CLI, hostDirectory } from "../support/machines";

const BUILT = join(CHECKOUT, "dist/playground");

const server = spawn(process.execPath, [CLI, "serve", "--port", "0"]);
afterAll(() => server.kill());
const [announcement] = await once(server.stdout, "data");
const { hostname, port } = new URL(/http:\S+/.exec(announcement)[0]);

/** Unlike fetch, this sends the path and the Host header just as they are given. */
async function get(path, options = {}) {
  // A connection that was kept could time out unseen, while spawnSync blocks this process.
  const target = { host: hostname, port, path, agent: false, ...options };
  const [response] = await once(request(target).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

function serve(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, "serve", ...args], {
    encoding: "utf8",
    timeout: 60_000,
  });
  return { status, stdout, stderr };
}

test("it serves the page on loopback, without the headers of cross-origin isolation", async () => {
  const { status, headers, body } = await get("/?from=a-link");
  expect(hostname).toBe("127.0.0.1");
  expect(status).toBe(200);
  expect(body).toEqual(readFileSync(join(BUILT, "index.html")));
  expect(headers["content-type"]).toMatch(/^text\/html/);
  expect(Object.keys(headers).filter((name) => name.startsWith("cross-origin"))).toEqual([]);
  expect((await get("/kwasi-worker.js")).headers["content-type"]).toMatch(/^text\/javascript/);
});

test.runIf(process.platform === "linux")("its socket is bound to loopback alone", () => {
  const hex = Number(port).toString(16).toUpperCase().padStart(4, "0");
  const listening = readFileSync("/proc/net/tcp", "utf8").matchAll(
    new RegExp(`(\\w+):${hex} 0+:0000 0A`, "g"),
  );
  expect([...listening].map(([, address]) => address)).toEqual(["0100007F"]);
});

test("HEAD gives the length and no body, and a file that has not changed is not sent again", async () => {
  const { headers, body } = await get("/icon.svg", { method: "HEAD" });
  expect(Number(headers["content-length"])).toBe(readFileSync(join(BUILT, "icon.svg")).length);
  expect(body.length).toBe(0);
  expect((await get("/icon.svg", { headers: { "if-none-match": headers.etag } })).status).toBe(304);
});

test.each([
  "/../host/index.js",
  "/../../package.json",
  "/%2e%2e/%2e%2e/package.json",
  "/..%2f..%2fpackage.json",
  "/..\\..\\package.json",
  "/toolchain/../../../package.json",
  "/toolchain/",
  "/toolchain/bundle.js",
  `/${join(CHECKOUT, "package.json")}`,
  "/%",
  "/constructor",
])("%s is not one of its files", async (path) => {
  expect((await get(encodeURI(path).replaceAll("%25", "%").replaceAll("%5C", "\\"))).status).toBe(404);
});

test("only GET and HEAD are allowed", async () => {
  for (const method of ["POST", "PUT", "DELETE", "OPTIONS"])
    expect(await get("/", { method })).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } });
});

test("a request that names another host is refused", async () => {
  const statusFor = async (host) => (await get("/", { headers: { host } })).status;
  expect(await statusFor(`localhost:${port}`)).toBe(200);
  expect(await statusFor(`rebound.example:${port}`)).toBe(403);
  expect(await statusFor(`127.0.0.1.example:${port}`)).toBe(403);
});

test("a port that is in use, or is no port, gets one line that says so", () => {
  expect(serve("--port", port)).toEqual({
    status: 125,
    stdout: "",
    stderr: `kwasi: port ${port} is in use; choose another with --port\n`,
  });
  expect(serve("--port", "65536").stderr).toMatch(/^kwasi: --port 65536: expected a number/);
  expect(serve("--prot", "1")).toMatchObject({
    status: 125,
    stderr: expect.stringMatching(/^.*--prot.*\n$/),
  });
});

test("an export holds what the server serves, and can be made again in the same place", async () => {
  const folder = join(hostDirectory(), "site/play");
  expect([serve("--export", folder).status, serve("--export", folder).status]).toEqual([0, 0]);
  const names = readdirSync(folder, { recursive: true }).filter((name) => name !== "toolchain");
  expect(names).toEqual(expect.arrayContaining(["index.html", "licenses.txt", "toolchain/llvm.core.wasm"]));
  for (const name of names) {
    const { body } = await get(`/${name}`);
    expect(body.equals(readFileSync(join(folder, name))), name).toBe(true);
  }
});

test("an export does not overwrite a folder of other files", () => {
  const folder = hostDirectory({ "index.html": "mine" });
  expect(serve("--export", folder)).toMatchObject({
    status: 125,
    stderr: expect.stringContaining("other files"),
  });
  expect(readdirSync(folder)).toEqual(["index.html"]);
  expect(readFileSync(join(folder, "index.html"), "utf8")).toBe("mine");
});
