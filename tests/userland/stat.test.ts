import { expect, test } from "vitest";
import { bootWithCommands, commandLines, readsAsGnu } from "../support/files";

readsAsGnu(
  commandLines(
    "stat",
    String.raw`-c %n|%N|%F|%a|%A|%f|%s|%b|%B|%h|%i|%t|%T f d link empty fifo; -L -c %F|%N link; -c %x|%y|%X|%Y|%.3Y|%.Y|%15.1Y|%.0Y f
    -c %5s|%-5s|%05s|%#a|%04a|%.2n|%10F|%%|%j|% f; --printf %n\t%s\n\101 f d; -c \n f; -c %s missing f; -L dangling; -c %5 f; -c`,
  ),
  "echo abc > f; : > empty; mkdir d; mkfifo fifo; ln -s f link; ln -s nowhere dangling; touch -d '2001-02-03 04:05:06.5' f",
);

test("with no format it shows everything, laid out as GNU does", async () => {
  const { output } = await bootWithCommands({ user: "root" });
  await output("touch -d @0 /dev/null");
  expect(await output("stat /dev/null")).toMatch(
    new RegExp(String.raw`^  File: /dev/null
  Size: 0         \tBlocks: 0          IO Block: [\d ]{6} character special file
Device: \d+,\d+\tInode: [\d ]{10}  Links: 1     Device type: 1,3
Access: \(0666/crw-rw-rw-\)  Uid: \(    0/    root\)   Gid: \(    0/    root\)
Access: 1970-01-01 00:00:00.000000000 \+0000
Modify: 1970-01-01 00:00:00.000000000 \+0000
Change: .*
 Birth: -
$`),
  );
  expect((await output("stat -t /dev/null")).split(" ")).toHaveLength(16);
});

test("-f describes the file system, and %m says where it is mounted", async () => {
  const { output } = await bootWithCommands();
  expect(await output("stat -f -c %T,%l /tmp /dev/null")).toBe("tmpfs,255\ndevfs,255\n");
  expect(await output("stat -f /tmp")).toContain('  File: "/tmp"\n');
  expect(await output("stat -c %m /dev/null /etc/passwd")).toBe("/dev\n/\n");
});
