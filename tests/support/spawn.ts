/**
 * spawnSync, done by a small process on this one's behalf. Node starts a program by forking, which takes several
 * times as long once a process has the memory of many machines, and the tests start thousands.
 */
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, openSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { inject } from "vitest";
import { receive, send } from "./messages.js";

const SPAWNER = fileURLToPath(new URL("spawner.js", import.meta.url));

let fifos;

function startSpawner() {
  const folder = mkdtempSync(`${inject("scratch")}/`);
  const [requests, replies] = [`${folder}/requests`, `${folder}/replies`];
  execFileSync("mkfifo", [requests, replies]);
  spawn(process.execPath, [SPAWNER, requests, replies], { stdio: "ignore" }).unref();
  return { requests: openSync(requests, "w"), replies: openSync(replies, "r") };
}

export function spawnSync(program, args, options = {}) {
  fifos ??= startSpawner();
  send(fifos.requests, [program, args, options]);
  return receive(fifos.replies);
}
