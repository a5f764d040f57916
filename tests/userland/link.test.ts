import { commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  [
    ...commandLines("link", "f new; f d; missing new; d new; l new; f; f a b"),
    ...commandLines("unlink", "f; l; d; missing; f l"),
  ],
  { setup: "echo x > f; mkdir d; ln -s d l" },
);
