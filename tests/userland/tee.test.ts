import { sameAsGnu } from "../support/reference";

sameAsGnu(["tee", "tee new old", "tee -a old new", "tee d new missing/x", "tee -"], {
  setup: "echo old > old; mkdir d",
  stdin: "data\0\n".repeat(30_000),
});
