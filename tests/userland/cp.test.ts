import { commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

const setup = `
  mkdir -p a/b/c empty into/a; echo one > f; echo two > g; chmod 751 g; echo deep > a/b/c/h; chmod 705 a/b/c/h; seq 50000 > big
  ln -s f link; ln -s a dirlink; ln -s nowhere dangling; ln -s ../f a/up; ln f hard; echo old > into/f; chmod 770 a/b
  touch -d 2001-01-01 g`;

sameAsGnu(
  [
    ...commandLines(
      "cp",
      `f new; g new; g f; big new; f g big into; -t into f g; -T f into; f g new; f missing g into; f; f f; f hard; f link; link f
      -P link f; a new; -r a new; -r a/b into; -r a into; -r a/ into/; -r a/. empty; -rT a empty; -r a f; -r a/b/.. empty; -rv a/b new
      -a a new; -rp a new; -rL a new; -rH dirlink new; -r dirlink new; -r dirlink/ new; link new; -P link new; -d link g; dangling new
      -r dangling new; g dangling; g link; --remove-destination g link; -n g f; -u g f; -u f g; -v f g into; -l f new; -l f g; -lf f g
      -rl a new; -s f new; -s f into/new; -sf f g; --parents a/b/c/h empty; --parents -p a/b/c/h into; --parents f new; -b f g
      --backup=numbered f g; -S .bak f g; f into/f empty; f new/; f missing/new; /dev/null f; --preserve=mode g new; --preserve=all,q f new
      --no-preserve=mode g new; -a --no-preserve=mode a new; --sparse=always big new; --reflink=auto f new; -a a a/b/c/h empty; -fn g f`,
    ),
    { argv: "cp -i f g", stdin: "y\n" },
    { argv: "cp -if f g", stdin: "n\n" },
    { argv: "cp -rL d new", setup: "mkdir d; ln -s . d/self" },
    { argv: "cp -r d new", setup: "mkdir -p d/e; echo x > d/e/f; chmod 555 d/e d" },
  ],
  { setup },
);
