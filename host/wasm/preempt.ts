/** Runs the preemption pass over a program's code. */
import { FUNCTION_SIZE_MAX, NUMBER_SIZE_MAX } from "../../abi/wasm.js";
import { Reader, SectionId, type Writer } from "./binary.js";
import type { Hooks } from "./hooks.js";
import { openSection, type ParsedModule } from "./module.js";
import type { PassInstance } from "./pass.js";
import type { Pauses } from "./pauses.js";

/** The code goes through in pieces, so that the pass's memory stays small and in the processor's cache. */
const BATCH_SIZE = 64 << 10;

export class PreemptionPass {
  constructor(
    private readonly pass: PassInstance,
    module: ParsedModule,
    { counter, tick, charge, reserve, hide = 0 }: Hooks,
  ) {
    pass.exports.set_hooks(counter, tick, charge, reserve, hide);
    pass.given(openSection(module, SectionId.Type).bytes).read_type_section();
    pass.given(openSection(module, SectionId.Function).bytes).read_function_section();
  }

  /** `bodies` are the next functions of the code section. */
  async instrument(bodies: Uint8Array, output: Writer, pauses: Pauses): Promise<void> {
    while (bodies.length > 0) {
      const firstSize = Math.min(new Reader(bodies).number(), FUNCTION_SIZE_MAX);
      const batch = bodies.subarray(0, Math.max(BATCH_SIZE, NUMBER_SIZE_MAX + firstSize));
      bodies = bodies.subarray(this.pass.given(batch).instrument());
      output.write(this.pass.output);
      if (pauses.isDue) await pauses.take();
    }
  }
}
