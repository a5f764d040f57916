/** Calls from the page to the objects in the worker, and back. Each object is known by a name. */
import { messageOf } from "../base/errors.js";

/** A worker, or the global scope inside one. */
export interface Endpoint {
  postMessage(message: unknown, options: { transfer: Transferable[] }): void;
  addEventListener(type: "message", listener: (event: MessageEvent<Message>) => void): void;
}

/** An object on the other side: each of its methods returns a promise. */
export type Remote<T> = {
  [K in keyof T]: T[K] extends (...args: infer A) => infer R ? (...args: A) => Promise<Awaited<R>> : never;
};

type Message =
  | { kind: "call"; name: string; id: number; method: string; args: unknown[] }
  | { kind: "result"; name: string; id: number; value: unknown }
  | { kind: "failure"; name: string; id: number; reason: string };

export function expose(endpoint: Endpoint, name: string, target: object): void {
  endpoint.addEventListener("message", async ({ data: message }) => {
    if (message.kind !== "call" || message.name !== name) return;
    const { id, method, args } = message;
    try {
      const value: unknown = await Reflect.apply(Reflect.get(target, method), target, args);
      send(endpoint, { kind: "result", name, id, value });
    } catch (error) {
      send(endpoint, { kind: "failure", name, id, reason: messageOf(error) });
    }
  });
}

export function connect<T>(endpoint: Endpoint, name: string): Remote<T> {
  const pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  let lastId = 0;
  endpoint.addEventListener("message", ({ data: message }) => {
    if (message.kind === "call" || message.name !== name) return;
    const caller = pending.get(message.id)!;
    pending.delete(message.id);
    if (message.kind === "result") caller.resolve(message.value);
    else caller.reject(new Error(message.reason));
  });

  const call = (method: string, args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      pending.set(++lastId, { resolve, reject });
      const ports = args.filter((argument) => argument instanceof MessagePort);
      send(endpoint, { kind: "call", name, id: lastId, method, args }, ports);
    });
  return new Proxy({} as Remote<T>, {
    get:
      (_, method: string) =>
      (...args: unknown[]) =>
        call(method, args),
  });
}

function send(endpoint: Endpoint, message: Message, transfer: Transferable[] = []): void {
  endpoint.postMessage(message, { transfer });
}
