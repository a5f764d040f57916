/* global Worker */
import "kwasi/terminal";
import { tryKwasi } from "./try-kwasi.js";

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
const inWorker = new Promise((resolve, reject) => {
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = ({ message }) => reject(new Error(message));
});

globalThis.outcomes = Promise.all([tryKwasi(), inWorker]);
