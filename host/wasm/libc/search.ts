/** Searching a module for wasi-libc's handling of paths. landmarks.ts says what it looks like. */
import { FUNCTION_SIZE_MAX, PATTERN_SIZE } from "../../../abi/wasm.js";
import { SectionId } from "../binary.js";
import { openSection, type ParsedModule } from "../module.js";
import type { PassInstance } from "../pass.js";
import type { Pauses } from "../pauses.js";
import { InitialImage } from "./image.js";
import {
  COMPARISON_BYTES,
  COMPARISONS_MIN,
  FAILURE_BYTES,
  splitBefore,
  splitterAt,
  UNCLEAR,
  variableInGetcwd,
  variableInJoiner,
} from "./landmarks.js";
import { Listing } from "./listing.js";

export interface LibcPaths {
  /** The address of its working directory. A program that neither reads nor changes that has none. */
  readonly variable: number | undefined;
  /** Whether it makes each path absolute itself. */
  readonly joins: boolean;
  /** If not: where it drops leading slashes, as the offsets of `i32.const` instructions in the code section. */
  readonly slashes: readonly number[];
}

/** Linkers put it first. */
export const STACK_POINTER = 0;

const BATCH_SIZE = 64 << 10;
/** A module with more places to look at than this is not searched. */
const PLACES_MAX = 100_000;
/** Nor is one that seems to have more copies of the splitter. */
const SPLITTERS_MAX = 64;

/** Nothing, if the module opens files in some other way, or if the evidence is mixed. */
export async function findLibcPaths(
  module: ParsedModule,
  pass: PassInstance,
  pauses: Pauses,
): Promise<LibcPaths | undefined> {
  const image = new InitialImage(module);
  if (!module.memory || !image.globals.at(STACK_POINTER)?.isMutable) return undefined;
  const search = new Search(module, image, pass, pauses);
  await search.findSplitters();
  if (search.inJoiner.size === 0) await search.findFailures();

  const joins = search.inJoiner.size > 0;
  const [variable, rival] = joins ? search.inJoiner : search.inGetcwd;
  if (search.hasGivenUp || rival !== undefined || variable === UNCLEAR) return undefined;
  const opensFiles = module.imports.some((call) => call.name === "fd_prestat_get");
  const isFound = opensFiles ? search.slashes.size > 0 : variable !== undefined;
  return isFound ? { variable, joins, slashes: joins ? [] : [...search.slashes] } : undefined;
}

/** Is shown instruction `i` of the function with that index, whose body starts at `start` in the code section. */
type Visitor = (code: Listing, i: number, index: number, start: number) => void;

class Search {
  hasGivenUp = false;
  readonly slashes = new Set<number>();
  /** What each takes for the working directory. */
  readonly inJoiner = new Set<number>();
  readonly inGetcwd = new Set<number>();
  /** The functions that have a splitter in them. */
  readonly #splitters = new Set<number>();

  constructor(
    private readonly module: ParsedModule,
    private readonly image: InitialImage,
    private readonly pass: PassInstance,
    private readonly pauses: Pauses,
  ) {}

  findSplitters(): Promise<void> {
    return this.#visit(COMPARISON_BYTES, COMPARISONS_MIN, (code, i, index, start) => {
      const splitter = splitterAt(code, i);
      if (!splitter) return;
      this.#splitters.add(index);
      for (const slash of splitter) this.slashes.add(start + code.offset(slash));
      addIfAny(this.inJoiner, variableInJoiner(code, ...splitter));
      this.hasGivenUp = this.slashes.size > 2 * SPLITTERS_MAX;
    });
  }

  findFailures(): Promise<void> {
    return this.#visit(FAILURE_BYTES, 1, (code, i) => {
      const call = splitBefore(code, i, this.#splitters);
      if (call !== undefined) addIfAny(this.inJoiner, variableInJoiner(code, call, call));
      addIfAny(this.inGetcwd, variableInGetcwd(code, i));
    });
  }

  /** Visits the instructions that start like one of `patterns`, in the functions that have at least `minimum` such. */
  async #visit(patterns: readonly number[][], minimum: number, visitor: Visitor): Promise<void> {
    const section = openSection(this.module, SectionId.Code);
    const places = await this.#find(section.bytes, patterns);
    const first = this.module.imports.length;
    for (
      let index = first, end = first + section.number(), next = 0;
      index < end && next < places.length;
      index++
    ) {
      const size = section.number();
      const [start, earliest] = [section.position, next];
      section.position += size;
      while (places[next] < section.position) next++;
      if (next - earliest < minimum || size > FUNCTION_SIZE_MAX) continue;

      const code = new Listing(section.bytes.subarray(start, start + size), this.image, this.pass);
      for (const place of places.subarray(earliest, next)) {
        const i = code.at(place - start);
        if (this.hasGivenUp) return;
        if (i !== undefined) visitor(code, i, index, start);
        if (this.pauses.isDue) await this.pauses.take();
      }
    }
  }

  /** Where the first bytes of any of `patterns` occur, in order. Not all of those are instructions. */
  async #find(bytes: Uint8Array, patterns: readonly number[][]): Promise<Uint32Array> {
    const places: number[] = [];
    for (let start = 0; start < bytes.length && !this.hasGivenUp; start += BATCH_SIZE) {
      const exports = this.pass.given(bytes.subarray(start, start + BATCH_SIZE + PATTERN_SIZE - 1));
      for (const [a, b, c] of patterns) {
        exports.find_bytes(a | (b << 8) | (c << 16));
        for (const offset of this.pass.offsets) places.push(start + offset);
      }
      this.hasGivenUp = places.length > PLACES_MAX;
      if (this.pauses.isDue) await this.pauses.take();
    }
    return Uint32Array.from(this.hasGivenUp ? [] : places).sort();
  }
}

function addIfAny(set: Set<number>, value: number | undefined): void {
  if (value !== undefined) set.add(value);
}
