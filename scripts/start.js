/** `npm start`: the kwasi command, in the directory that npm was run from. */
process.chdir(process.env.INIT_CWD ?? ".");
await import("../dist/host/node/bundled-cli.js");
