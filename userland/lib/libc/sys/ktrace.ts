/** Tracing processes into a file. */
import { DEFAULT_LAYERS, LAYER_NAMES } from "../../../../abi/trace";
import * as sys from "../../../generated/kwasi_v1";
import { check } from "../crt/errno";
import { diex, quoted } from "../stdio/err";

export const DEFAULT_TRACE_FILE = "ktrace.out";
/** A letter for each layer, in the order of their bits. c, i, n, s and w are the traditional ones. */
const LAYER_LETTERS = "cinvlbzsw";

export function fktrace(fd: i32, flags: i32, layers: i32, pid: i32): i32 {
  return check(sys.fktrace(fd, flags, layers, pid));
}

/** 0 if there is no layer of that name. */
export function layerBit(name: string): i32 {
  const index = LAYER_NAMES.split(",").indexOf(name);
  return index < 0 ? 0 : 1 << index;
}

/** Reads names with commas between, or letters, where + stands for the usual layers. Ends the program if it cannot. */
export function layersArgument(text: string): i32 {
  const words = text == "" ? [text] : text.split(",");
  let layers = 0;
  for (let i = 0; i < words.length; i++) {
    const bits = layerBit(words[i]) || layersOfLetters(words[i]);
    if (bits == 0) diex(`unknown layer ${quoted(words[i])}; there are ${LAYER_NAMES}`);
    layers |= bits;
  }
  return layers;
}

function layersOfLetters(letters: string): i32 {
  let layers = 0;
  for (let i = 0; i < letters.length; i++) {
    const index = LAYER_LETTERS.indexOf(letters.charAt(i));
    if (index < 0 && letters.charAt(i) != "+") return 0;
    layers |= index < 0 ? DEFAULT_LAYERS : 1 << index;
  }
  return layers;
}
