/** The campaigns of crashes, with e2fsck as the judge. */
import { readFileSync } from "node:fs";
import { e2fsTest, mke2fs } from "../support/disks";
import { checkCrashes, small } from "./crashes";

e2fsTest(
  "after a crash at any of 1,000 points, both kwasi and e2fsck recover a clean image with all that was promised",
  async () => {
    await checkCrashes(small(), { rounds: 60, count: 1000, seed: 1 });
  },
  600_000,
);

e2fsTest("the same holds on an image of mke2fs's, with large blocks", async () => {
  await checkCrashes(readFileSync(mke2fs("-t ext3 -b 4096 -N 600", "8M")), {
    rounds: 24,
    count: 75,
    seed: 2,
  });
});
