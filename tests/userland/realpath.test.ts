import { commandLines, readsAsGnu } from "../support/files";

const setup =
  "mkdir -p a/b; : > f; ln -s a/b link; ln -s link chain; ln -s nowhere dangling; ln -s loop loop";
const paths = ". a//b/ chain link/.. link/new dangling missing/x missing/../f f/ f/x loop";

readsAsGnu(
  [
    ...commandLines(
      "realpath",
      `${paths}; -e ${paths}; -m ${paths}; -s chain link/.. missing/x f/x; -sm f/x/../y; -L link/.. chain; -qz f f/x`,
    ),
    ...commandLines(
      "realpath",
      "--relative-to=link f a a/b link/x; --relative-base=a link f; --relative-base=. --relative-to=a f /; --relative-to=x/y f",
    ),
    ...commandLines(
      "readlink",
      `chain f dangling; -n chain; -z chain link; -v f; -f ${paths}; -e ${paths}; -m ${paths}; -f`,
    ),
    ["realpath", ""],
  ],
  setup,
);
