import fc from "fast-check";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { expectSameAsHost, gnuTest, runOnHost, sameAsGnu, withinOneDay } from "../support/reference";

const ZONES = [
  "UTC",
  "EST5EDT,M3.2.0,M11.1.0",
  "CET-1CEST,M3.5.0,M10.5.0/3",
  "AEST-10AEDT,M10.1.0,M4.1.0/3",
  "<+0545>-5:45",
  "AAA3BBB1:30,J60/1:30,300",
];

const CONVERSIONS =
  [..."aAbBcCdDeFgGhHIjklmMnNpPqrRsStTuUVwWxXyYzZ%"].map((letter) => `%${letter}`).join("|") +
  "|%-d|%_m|%0e|%^a|%^B|%#Z|%#b|%#p|%10A|%010Y|%_5j|%-H|%3N|%12N|%:z|%::z|%:::z|%-z|%_z|%Ey|%Od|%J|%^c|%12F|%";

/** Each line is read by date -f, and a line that one refuses the other must. */
async function expectSameDates(lines, format, TZ = "UTC") {
  const argv = ["date", "-f", "-", `+${format}`];
  const stdin = lines.join("\n") + "\n";
  const ours = await (await bootForTest({ env: { TZ } })).run(argv, { stdin });
  const theirs = runOnHost([`TZ=${TZ}`, ...argv], ".", stdin);
  expect(ours.stdout.split("\n"), ours.stderr + theirs.stderr).toEqual(theirs.stdout.split("\n"));
  expect(ours.exitCode).toBe(theirs.status);
}

for (const zone of ZONES) {
  gnuTest(`every conversion agrees with GNU's in ${zone}`, async () => {
    const seconds = fc.sample(fc.integer({ min: 0, max: 2 ** 32 }), { seed: 1, numRuns: 150 });
    const aroundChanges = [1615705200, 1636264800, 1616893200, 1635642000, 1609459200].flatMap((at) => [
      at - 1,
      at,
    ]);
    await expectSameDates(
      [...seconds, ...aroundChanges].map((at) => `@${at}.0123`),
      CONVERSIONS,
      zone,
    );
  });
}

const DATES = `2001-02-03; 2001-2-3 4:05; 2001-02-03T04:05:06Z; 2001-02-03T04:05:06.789+05:30; 2001-02-03 04:05:06,5 -0800
  Sat, 03 Feb 2001 04:05:06 +0100; Sat Feb  3 04:05:06 UTC 2001; Sat Jul  7 04:05:06 EDT 2001; Feb 3, 2001; 3 February 2001
  February 3 2001 4pm; 3-Feb-2001; feb-3-2001; 2/3/2001; 2/3/01 12:00 am; 2001/02/03; 20010203; 20010203 0405; 69-01-01; 68-01-01
  2001-02-03 12:30 p.m.; 2001-02-03 UTC+2; 2001-02-03 10:00 PST; @0; @-1.25; @99999999999; 9999-12-31; 1600-02-29; 0001-01-01
  2001-01-31 +1 month; 2001-03-31 1 month ago; 2000-02-29 next year; 2001-02-03 -2 weeks; 2001-02-03 + 90 minutes
  2001-02-03 yesterday; 2001-02-03 12:00 +1 day; 2001-02-03 12:00 UTC +1 day; 2001-02-03 1 year 2 months 3 days ago
  2021-03-13 12:00 tomorrow; 2021-03-13 12:00 24 hours; 2001-02-03 fortnight; 20010203 -1 day; 2001-02-03 monday
  TZ="JST-9" 2001-02-03 04:05; 2021-11-07 01:30; 2001-02-03 1.5 seconds; 2001-02-03 0.25 sec ago`;

const NOT_DATES = `2001-02-29; 2001-13-01; 2001-02-03 24:00; 2001-02-03 1:60; 13pm; soon; 2001-02-03 2001-02-03; 1:00 2:00; @; @1 day
  2001-02-03 ago; 99999999999999999999; 1.5 days; 99999999999 years; 2001-02`;

const split = (text) => text.split(/[;\n] */);

for (const zone of ZONES.slice(0, 2)) {
  gnuTest(`dates are read as GNU reads them in ${zone}`, () =>
    expectSameDates(split(DATES), "%F %T.%N %Z", zone),
  );
}

gnuTest("what is no date is refused", () =>
  expectSameDates([...split(NOT_DATES), "2021-03-14 02:30"], "%c", ZONES[1]),
);

gnuTest("days are counted from today", () => {
  const days =
    "; today; yesterday; 2 days ago; +1 month; last year; next week; monday; next monday; last fri; this sun; third tuesday; 12:00; 1 jan; next sunday; last sunday";
  return withinOneDay(() => expectSameDates(split(days), "%F"));
});

gnuTest("a bare weekday means its midnight", () =>
  withinOneDay(() => expectSameDates(["thursday", "tomorrow 9am"], "%c")),
);

sameAsGnu(
  [
    ...[
      "",
      " -u",
      " -R",
      " -I",
      " -Ih",
      " -Iminutes",
      " -Is",
      " -Ins",
      " --rfc-3339=seconds",
      " --rfc-3339=ns",
      " +",
      " -Ix",
      " -R +%s",
    ].map((options) => `date -d @981173106.5${options}`),
    "date -r f",
    "date -r missing",
    "date -r f -d now",
    "date +%s +%s",
  ],
  { setup: "touch -d 2001-02-03 f" },
);

gnuTest("an empty date is today's midnight", () => withinOneDay(() => expectSameAsHost(["date", "-d", ""])));

test("with no date given it is the present, and -u overrides TZ", async () => {
  const before = Math.floor(Date.now() / 1000);
  const { stdout } = await (await bootForTest({ env: { TZ: "JST-9" } })).run(["date", "-u", "+%s %Z"]);
  expect(stdout).toMatch(/^\d+ UTC\n$/);
  expect(parseInt(stdout)).toBeGreaterThanOrEqual(before);
  expect(parseInt(stdout)).toBeLessThanOrEqual(Date.now() / 1000 + 1);
});
