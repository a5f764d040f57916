/** xterm.js and its stylesheet, as the one module that scripts/bundle/terminal.js makes of them. */
export { FitAddon } from "@xterm/addon-fit";
export { type ITheme, Terminal } from "@xterm/xterm";
export declare const XTERM_CSS: string;
