/* global postMessage, reportError */
import { tryKwasi } from "./try-kwasi.js";

tryKwasi().then(postMessage, reportError);
