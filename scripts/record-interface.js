/** `npm run record`: adds what is new to the record of the public interface. It takes nothing away. */
import { writeFileSync } from "node:fs";
import { describeInterface, readRecord, RECORD } from "./public-interface.js";

const lines = new Set([...readRecord(), ...(await describeInterface())]);
writeFileSync(RECORD, [...lines].sort().join("\n") + "\n");
