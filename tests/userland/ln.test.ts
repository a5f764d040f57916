import { commandLines } from "../support/files";
import { changedAfter, sameAsGnu } from "../support/reference";

changedAfter("ln", "9.1", ['ln -i f g < "n']);

sameAsGnu(
  [
    ...commandLines(
      "ln",
      `f new; f g; -f f g; -f f f; -f f hard; -sf f f; f g d; f g new; missing new; d new; -s missing new; -s ../f d; -s d/e; link new
      -L link new; -sf g dirlink; -sfn g dirlink; -sfT g d; -sr f d/e/new; -sr d/e .//new; -r f new; -svt d f g; -v f new; -b f g; -sf link link`,
    ),
    { argv: "ln -i f g", stdin: "y\n" },
    { argv: "ln -i f g", stdin: "n\n" },
  ],
  { setup: "mkdir -p d/e; echo one > f; echo two > g; ln f hard; ln -s f link; ln -s d dirlink" },
);
