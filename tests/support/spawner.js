/** The other end of spawn.ts. It ends when the process that it serves does. */
import { spawnSync } from "node:child_process";
import { openSync } from "node:fs";
import { receive, send } from "./messages.js";

const requests = openSync(process.argv[2], "r");
const replies = openSync(process.argv[3], "w");
for (let request = receive(requests); request; request = receive(requests)) {
  const { status, signal, stdout, stderr, error } = spawnSync(...request);
  send(replies, { status, signal, stdout, stderr, error });
}
