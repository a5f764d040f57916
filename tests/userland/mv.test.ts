import { commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  [
    ...commandLines(
      "mv",
      `f new; f g; f g into; -t into f a; -T a empty; -T a into; -T f empty; a f; a a/b; a new/; f new/; f f; f hard; link f; link new
      dirlink into; f dirlink; f g new; missing f into; f; -n f g; -u g f; -u f g; -v f into; -b f g; --backup=t f g; f into/f empty; -nf f g`,
    ),
    { argv: "mv -i f g", stdin: "y\n" },
    { argv: "mv -i f g", stdin: "n\n" },
  ],
  {
    setup: `mkdir -p a/b empty into; echo one > f; echo two > g; echo old > into/f; ln f hard; ln -s f link; ln -s a dirlink
      touch -d 2001-01-01 g`,
  },
);
