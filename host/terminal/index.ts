/** `kwasi/terminal`. Importing it defines the element, wherever there is a page. */
import { KwasiTerminal } from "./element.js";

export { KwasiTerminal };
export { type RemoteProcess, remoteProcess, shareProcess, type TerminalProcess } from "./remote.js";

declare global {
  interface HTMLElementTagNameMap {
    "kwasi-terminal": KwasiTerminal;
  }
}

if (globalThis.customElements && !customElements.get("kwasi-terminal"))
  customElements.define("kwasi-terminal", KwasiTerminal);
