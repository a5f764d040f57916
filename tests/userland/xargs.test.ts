import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

const SHOW = ["sh", "-c", 'printf "[%s]" "$@"; echo', "sh"];
const shown = (flags, stdin) => ({ argv: ["xargs", ...flags.split(" ").filter(Boolean), ...SHOW], stdin });
const ending = (script) => ({ argv: ["xargs", "-n1", "sh", "-c", `echo $0; ${script}`], stdin: "a b" });
const LINES = "a b\n\n  c 'd e' \nf\"g\"\\ h\ni";

sameAsGnu(
  [
    ...["", "-n2", "-L1", "-L2", "-E c", "-d\\n", "-d b -n1", "-s 55", "-s 45 -n4 -x", "-n0"].map((flags) =>
      shown(flags, LINES),
    ),
    shown("", "a\\\nb '' \"'\" c\r\n\xe9"),
    shown("-0 -n2", "a b\0\0'c\n\0d"),
    shown("", ""),
    shown("-r", " \n"),
    shown("-s 50", "x".repeat(50)),
    { argv: "xargs -I% echo <%> %%", stdin: LINES },
    { argv: "xargs -i echo {}.", stdin: "a\nb\n" },
    { argv: "xargs -I{} -n1 echo {}.", stdin: "a b\n" },
    { argv: "xargs -I{} echo {}", stdin: "" },
    { argv: "xargs -n1", stdin: "a 'b\n" },
    { argv: "xargs", stdin: Array.from({ length: 50_000 }, (_, i) => i).join("\n") },
    { argv: "xargs -a list cat", stdin: "typed\n" },
    { argv: "xargs cat", stdin: "- list" },
    "xargs -a gone",
    "xargs gone",
    "xargs ./list",
    ending("exit 3"),
    ending("exit 127"),
    ending("exit 255"),
    ending("kill $$"),
  ],
  { setup: "echo - > list" },
);

test("-t shows each command as a shell would read it", async () => {
  const { stderr } = await (await bootForTest()).run(["xargs", "-t", "true"], { stdin: "a 'b c'" });
  expect(stderr).toBe("true a 'b c'\n");
});

test("-P runs commands at the same time, and waits for all", async () => {
  const script = `mkfifo p; printf '%s\\n' 'cat p > got' 'echo met > p' | xargs -P2 -I{} sh -c {}; cat got`;
  expect((await (await bootForTest()).exec(script, { timeoutMs: 10_000 })).stdout).toBe("met\n");
});
