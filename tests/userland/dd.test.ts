import { expect, test } from "vitest";
import { bootWithCommands, commandLines } from "../support/files";
import { gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu, treeOf } from "../support/reference";

const setup = String.raw`seq 1000 > f; printf 'Old contents, é\n' > old; printf 'ab\n\nmuch too long\nend' > lines; mkdir d`;

for (const line of commandLines(
  "dd",
  `if=f; if=f of=new bs=1K; if=f ibs=100 obs=333 count=7; if=f bs=2x5 skip=3 count=2; if=f of=old bs=2 seek=2 count=1; if=f of=old count=0
  if=f of=old bs=2 seek=2 count=1 conv=notrunc; if=old of=new seek=3; of=new bs=1K seek=5 count=0; if=old conv=sync bs=10; if=old conv=ucase
  if=old conv=lcase,swab ibs=3; if=lines conv=block cbs=4; if=lines conv=unblock cbs=5; if=lines conv=block,sync cbs=4 ibs=9; if=lines conv=block
  if=f count=5B skip=3B; if=f iflag=count_bytes,skip_bytes count=600 skip=1; if=old of=f oflag=append conv=notrunc,fsync; bs=2 skip=1 iflag=fullblock
  if=old of=new oflag=seek_bytes seek=3; if=/dev/zero of=new bs=4K count=3 conv=sparse; if=/dev/zero of=/dev/null bs=1MB count=12; if=old bs=1 count=1
  if=f bs=1000 count=1`,
)) {
  gnuTest(`${line} copies and counts as GNU's does`, async () => {
    const [ours, theirs] = [prepared(setup), prepared(setup)];
    const outcome = ({ status, stdout, stderr }, directory) => [
      status,
      stdout,
      stderr.replace(/copied, \S+ s, \S+ \w+\/s/, ""),
      treeOf(directory),
    ];
    const argv = line.split(" ");
    expect(outcome(await runInKwasi(argv, ours, "typed"), ours)).toEqual(
      outcome(runOnHost(argv, theirs, "typed"), theirs),
    );
  });
}

sameAsGnu(
  commandLines(
    "dd",
    `if=missing; if=d; of=d; of=old conv=excl; of=new conv=nocreat; bs=0; bs=1Q; count=-1; count=99999999999999999999; skip=1Ex1E; conv=odd; odd=1; odd
    conv=lcase,ucase; if=old skip=9 status=noxfer; if=old status=none; status=loud`,
  ),
  { setup },
);

test("a write error is followed by the counts", async () => {
  expect(await (await bootWithCommands()).run("dd if=/dev/zero of=/dev/full status=noxfer")).toMatchObject({
    exitCode: 1,
    stderr: "dd: error writing '/dev/full': No space left on device\n1+0 records in\n0+0 records out\n",
  });
});

test("an offset beyond 32 bits is reached", async () => {
  const { output } = await bootWithCommands();
  await output("dd of=f bs=1M seek=5K status=none", { stdin: "far" });
  expect(await output("dd if=f bs=1 skip=5G status=none")).toBe("far");
});

test("SIGUSR1 brings the counts so far, and SIGINT brings them and ends dd", async () => {
  const { machine } = await bootWithCommands();
  // Once dd has taken more than a pipe holds, its handlers are in place.
  const script = `mkfifo p; { read pid < p; head -c 200000 /dev/zero; kill -$0 $pid; } |
    sh -c 'echo $$ > p; exec dd of=/dev/null status=noxfer'; echo $?; rm p`;
  const outcome = async (signal) => {
    const { stdout, stderr } = await machine.run(["sh", "-c", script, signal]);
    return [stdout, stderr.match(/records out/g).length];
  };
  expect(await outcome("USR1")).toEqual(["0\n", 2]);
  expect(await outcome("INT")).toEqual(["130\n", 1]);
});
