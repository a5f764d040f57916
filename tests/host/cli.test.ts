import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, hostDirectory, readAll } from "../support/machines";
import { cProgram } from "../support/programs";

const tool = await cProgram("tool");
const workspace = () =>
  hostDirectory({
    "tool.wasm": tool,
    "cut.wasm": tool.subarray(0, 999),
    "notes.txt": "text",
    "data/f": "data",
  });

function kwasi(line, cwd = workspace(), input = "") {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...line.split(" ")], {
    cwd,
    input,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

/** Runs a line of the host's shell, in which `kwasi` is the command. */
function shell(script) {
  return spawnSync(
    "sh",
    ["-c", `node=$1 cli=$2; kwasi() { "$node" "$cli" "$@"; }; ${script}`, "sh", process.execPath, CLI],
    { cwd: workspace(), encoding: "utf8" },
  );
}

test("streams and the exit status are the program's, and so are the options after its name", () => {
  expect(kwasi("run tool.wasm show - say --help warn err exit 3", workspace(), "in\n")).toEqual({
    status: 3,
    stdout: "in\n--help\n",
    stderr: "err\n",
  });
});

test("the streams are live, and the command ends although its input stays open", async () => {
  const child = spawn(
    process.execPath,
    [CLI, "run", "--timeout", "2", "tool.wasm", "say", "ready", "show", "-"],
    { cwd: workspace() },
  );
  expect(String(await once(child.stdout, "data"))).toMatch(/^ready/);
  child.stdin.write("echoed");
  for (let seen = ""; !seen.includes("echoed");) seen += await once(child.stdout, "data");
  expect(await once(child, "exit")).toEqual([124, null]);
});

test("a script can come from -c, from a file or from standard input", () => {
  const cwd = hostDirectory({
    "s.sh": '\uFEFFecho "${0##*/} $1"\r\n',
    "d/t.sh": 'cat "$(dirname "$0")/beside"',
    "d/beside": "found",
  });
  expect(shell(`kwasi -c 'echo $0 $1; exit 4' name -x`)).toMatchObject({ status: 4, stdout: "name -x\n" });
  expect(kwasi("s.sh --one", cwd).stdout).toBe("s.sh --one\n");
  expect(kwasi("--mount d::/m d/t.sh", cwd).stdout).toBe("found");
  expect(kwasi("--user root", cwd, "read line\ndata\necho $USER $line").stdout).toBe("root data\n");
});

test("a script with the name of a utility does not hide it", () => {
  const cwd = hostDirectory({ rev: "echo abc | rev" });
  expect(kwasi("--timeout 20 rev", cwd)).toMatchObject({ status: 0, stdout: "cba\n" });
});

test("mkfs takes --help", () => {
  expect(kwasi("mkfs --help")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("mkfs IMAGE SIZE"),
  });
});

test("without run, --dir mounts a directory, by default at the same relative path", () => {
  expect(shell("kwasi --dir data -c 'echo new > data/g'; cat data/g").stdout).toBe("new\n");
});

test("a signal to kwasi reaches the script's trap", async () => {
  const child = spawn(process.execPath, [
    CLI,
    "-c",
    "trap 'echo caught; exit 9' TERM; echo ready; sleep 1000 & wait",
  ]);
  await once(child.stdout, "data");
  child.kill("SIGTERM");
  expect(await Promise.all([readAll(child.stdout), once(child, "exit")])).toEqual(["caught\n", [9, null]]);
});

test("a sandboxed build leaves its checkout alone, and gives the same layer each time", () => {
  const build =
    "kwasi --mount data::/work:cow --cwd /work --seed 1 --timeout 60 -c 'sleep 600; date > stamp; rm f' --changes";
  const result = shell(`${build} a.tar; ${build} b.tar; cmp a.tar b.tar && tar -tf a.tar; ls data`);
  expect(result).toMatchObject({ stdout: "work/\nwork/.wh.f\nwork/stamp\nf\n", stderr: "" });
});

test("--dir gives a writable preopen, under any name", () => {
  const cwd = workspace();
  expect(
    kwasi("run --dir data::/box --dir . tool.wasm show /box/f show notes.txt save /box/new", cwd).stdout,
  ).toBe("datatext");
  expect(readFileSync(`${cwd}/data/new`, "utf8")).toBe("saved");
  expect(kwasi("run --dir data::/ tool.wasm show /f show /etc/passwd", cwd).stdout).toBe(
    "data/etc/passwd: No such file or directory\n",
  );
});

test("--mount is read-only unless it says rw, and --cwd and --env apply", () => {
  expect(kwasi("run --mount data::/m --cwd /m tool.wasm show f save g").stdout).toBe(
    "datag: Read-only file system\n",
  );
  expect(kwasi("run --mount data::/m:rw --env A=b=c tool.wasm save /m/g env").stdout).toMatch(
    /^PATH=[^]*\nA=b=c\n$/,
  );
});

test("output and errors stay in order when they go to one place", () => {
  expect(shell("kwasi run tool.wasm say 1 warn 2 say 3 2>&1").stdout).toBe("1\n2\n3\n");
});

test("a reader that leaves ends the program with SIGPIPE", () => {
  expect(shell("{ kwasi run tool.wasm flood; echo $? >&2; } | head -c 1 >/dev/null").stderr).toBe("141\n");
});

test("input that the program does not read is left for the next command", () => {
  expect(shell("echo kept | { kwasi run tool.wasm; cat; }").stdout).toBe("kept\n");
});

test.runIf(process.platform === "linux")("output that cannot be written is an error", () => {
  expect(shell("kwasi run tool.wasm say hi >/dev/full")).toMatchObject({
    status: 125,
    stderr: expect.stringMatching(/^kwasi: .*no space left.*\n$/),
  });
});

test.each([
  ["run missing.wasm", 127, "missing.wasm: No such file or directory"],
  ["run notes.txt", 126, "notes.txt: not a WebAssembly module"],
  ["run cut.wasm", 126, "cut.wasm: the WebAssembly module is truncated"],
  ["run data", 126, "data: Is a directory"],
  ["run --timeout 0.2 tool.wasm spin", 124, "tool.wasm: timed out"],
  ["run", 125, "usage"],
  ["missing.sh", 127, "missing.sh: No such file or directory"],
  ["--changes out.tar -c :", 125, "--changes needs a mount with :cow"],
  ["--mount data::/w:cow --changes data -c :", 125, "--changes data: expected the name of a file"],
  ["--mount data::/w:ro --dir data::/w -c :", 125, "two mounts are given for /w"],
  ["--timeout 0.5 -c sleep\t20&", 124, "timed out"],
  ["--mount notes.txt::/t -c :", 125, "not a tar archive"],
  ["run --bogus tool.wasm", 125, "unknown option --bogus"],
  ["run --dir nowhere tool.wasm", 125, "--dir nowhere: no such directory"],
  ["run --mount data tool.wasm", 125, "expected HOST::/GUEST"],
  ["run --timeout soon tool.wasm", 125, "--timeout soon: expected a number"],
  ["run --max-disk big tool.wasm", 125, "--max-disk big: expected a size"],
])("kwasi %s gives status %i and one line", (line, status, cause) => {
  const result = kwasi(line);
  expect(result.stderr).toMatch(/^kwasi: [^\n]+\n$/);
  expect(result.stderr).toContain(cause);
  expect(result.status).toBe(status);
});

test("an idle machine does not keep Node alive, but a running command does", () => {
  const script = `
    const machine = await (await import("kwasi")).boot({ files: { tool: (await import("node:fs")).readFileSync(process.argv[1]) } });
    machine.spawn(["cat"]);
    machine.spawn(["./tool", "show", "-"]);
    console.log((await machine.run(["./tool", "nap", "200", "say", "done"])).stdout.trim());`;
  const result = spawnSync(
    process.execPath,
    ["--input-type=module", "-e", script, `${workspace()}/tool.wasm`],
    { encoding: "utf8", timeout: 60_000 },
  );
  expect(result).toMatchObject({ status: 0, stdout: "done\n", stderr: "" });
});

test("--trace prints calls on standard error, and takes no word for its layers but after =", () => {
  const { status, stdout, stderr } = kwasi("run --trace tool.wasm say hi");
  expect([status, stdout]).toEqual([0, "hi\n"]);
  expect(stderr).toMatch(/^ +2 tool\S* +fd_write\(fd=1, .*\["hi"\]\) = 2\n +2 tool\S* +dofilewritev\(/m);

  const chosen = kwasi("--trace=namei,signal -c :").stderr;
  expect(chosen).toContain('namei(path="/bin/sh"');
  expect(chosen).not.toMatch(/execve|VOP_/);
  expect(kwasi("--trace=vnodes -c :")).toMatchObject({
    status: 125,
    stderr: expect.stringMatching(/^kwasi: unknown trace layer "vnodes"; there are syscall, .*\n$/),
  });
});

test("a command goes on when the reader of its trace has gone", () => {
  expect(
    shell("kwasi --dir .::/w --trace -c 'ls -lR /usr >/dev/null; echo done > /w/end' 2>&1 | true; cat end")
      .stdout,
  ).toBe("done\n");
});

test("a program that aborts gives status 134, one line with its signal, and a backtrace", () => {
  expect(kwasi("run tool.wasm abort")).toMatchObject({
    status: 134,
    stderr: "kwasi: tool.wasm: unreachable (SIGABRT)\n    at abort\n    at main\n    at _start\n",
  });
});
