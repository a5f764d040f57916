/** A web server for a fixed list of files. A request is only ever looked up in that list, and never becomes a path. */
import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { pipeline } from "node:stream";

/** From the name in a URL to the file's path. */
export type Site = ReadonlyMap<string, string>;

const LOOPBACK = "127.0.0.1";
/** Any other name could be a stranger's, made to resolve to this computer. A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

enum Status {
  Ok = 200,
  NotModified = 304,
  Forbidden = 403,
  NotFound = 404,
  MethodNotAllowed = 405,
}

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: "is in use; choose another with --port",
  EACCES: "needs privileges; choose one above 1023 with --port",
};

/** Resolves to the site's URL. */
export async function serveSite(site: Site, port: number): Promise<string> {
  const server = createServer((request, response) => respond(site, request, response));
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    const fault = LISTEN_FAULTS[(error as NodeJS.ErrnoException).code ?? ""];
    throw fault ? new Error(`port ${port} ${fault}`, { cause: error }) : error;
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

function respond(site: Site, { method, url = "", headers }: IncomingMessage, response: ServerResponse): void {
  response.setHeader("X-Content-Type-Options", "nosniff").setHeader("Allow", "GET, HEAD");
  if (!OWN_HOST.test(headers.host ?? "")) return refuse(response, Status.Forbidden);
  if (method !== "GET" && method !== "HEAD") return refuse(response, Status.MethodNotAllowed);
  const name = url.split("?")[0].slice(1) || "index.html";
  const path = site.get(name);
  const stats = path && statSync(path, { throwIfNoEntry: false });
  if (!stats) return refuse(response, Status.NotFound);

  // The browser asks each time, but fetches the toolchain only once.
  const tag = `"${stats.size}-${stats.mtimeMs}"`;
  response.setHeader("ETag", tag).setHeader("Cache-Control", "no-cache");
  if (headers["if-none-match"] === tag) return void response.writeHead(Status.NotModified).end();
  const type = CONTENT_TYPES[extname(name)] ?? "application/octet-stream";
  response.writeHead(Status.Ok, { "Content-Type": type, "Content-Length": stats.size });
  if (method === "HEAD") response.end();
  // A browser that goes away is no failure of the server's.
  else pipeline(createReadStream(path), response, () => undefined);
}

function refuse(response: ServerResponse, status: Status): void {
  response.writeHead(status, { "Content-Type": CONTENT_TYPES[".txt"] }).end(`${STATUS_CODES[status]}\n`);
}
