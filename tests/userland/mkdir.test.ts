import { sameAsGnu } from "../support/reference";

const MODES = [
  "700",
  "1777",
  "a+rw,g=x,o=g",
  "u=rwx,go=",
  "-w",
  "=rx",
  "go-rwx,o+t",
  "a=X,u+rw",
  "u+r-w+w",
  "8",
  "u",
  "u+q",
  "a+r,",
];

sameAsGnu(
  [
    "mkdir a b",
    "mkdir a/",
    "mkdir d x",
    "mkdir a/b",
    "mkdir",
    "mkdir -p a/b/c d d/e/",
    "mkdir -p a//b/../c",
    "mkdir -p link/x",
    "mkdir -p file",
    "mkdir -p file/x",
    "mkdir -pv a/b",
    "mkdir -p -m 700 a/b/c",
    "mkdir --mode=750 --parents d/x",
    ...MODES.map((mode) => `mkdir -m ${mode} a`),
  ],
  { setup: "mkdir d; touch file; ln -s d link" },
);
