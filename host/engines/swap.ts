/**
 * Swapping. A JavaScript engine has room for only so many Wasm memories: about 125 in Chromium.
 * A process that Asyncify has suspended is nothing but bytes, so it can wait in a plain buffer while
 * another has its instance. All the machines of a thread share the room, and so they share this too.
 */
import { now } from "../base/clock.js";
import type { MemoryView } from "../base/memory.js";
import type { Syscalls } from "../generated/syscalls.js";
import type { AnyCall } from "./engine.js";

/** The parts of a memory that are in use, with the globals saved among them. */
export interface Image {
  readonly size: number;
  readonly heapEnd: number;
  readonly parts: readonly (readonly [address: number, bytes: Uint8Array])[];
}

/** The process that an instance is serving. */
export interface Tenant {
  syscall(name: keyof Syscalls, ...args: Parameters<AnyCall>): number;
  /** Throws if the process may not have that much memory. */
  memoryGrew(): void;
  /** Throws if the process has just been ended for having run too long. */
  checkTimeLimit(): void;
}

/** An instance of a module that has been through Asyncify. */
export interface Instance {
  tenant: Tenant | undefined;
  readonly view: MemoryView;
  /** What its process is charged for. */
  readonly bytesInUse: number;
  /** Bytes of shadow stack in use, which is the only measure there is of how deep the program is. */
  readonly depth: number;
  /** Whether its source could hand it out again after `release`. */
  readonly isReusable: boolean;
  /** Calls the entry point, to begin or to rewind. A module of several programs begins the one with this number. */
  start(program: number): void;
  startUnwind(): void;
  stopUnwind(): void;
  startRewind(): void;
  stopRewind(): void;
  /** Views of the memory, which last until the instance next runs. */
  image(): Image;
  /** Becomes a copy of `image`. It must be as good as new. Throws a RangeError if its memory cannot grow. */
  load(image: Image): void;
  release(): void;
}

/** Where the instances of one module come from. */
export interface InstanceSource {
  /** An idle one, as good as new. */
  reuse(): Instance | undefined;
  /** Throws a RangeError if there is no room for another memory. */
  create(): Instance;
}

/** A refusal takes several garbage collections to arrive, so after one we would rather swap for a while. */
const SHORTAGE_MS = 2000;

/** Least recently run first. They are weak so that a machine which nobody closes can still be collected. */
const residents = new Set<WeakRef<AddressSpace>>();
let shortageEnd = 0;

/** An image that outlasts the instance it was taken from. */
export function detach(image: Image): Image {
  return { ...image, parts: image.parts.map(([address, part]) => [address, part.slice()]) };
}

/** The memory of one process: in an instance, swapped out to an image, or, if neither, not yet begun. */
export class AddressSpace {
  #instance: Instance | undefined;
  #image: Image | undefined;
  readonly #entry = new WeakRef(this);

  constructor(
    readonly source: InstanceSource,
    private readonly tenant: Tenant,
    /** With this many processes in instances, the next takes one of theirs if it can. */
    private readonly residentsMax: number,
  ) {}

  /** Its instance, until another process is swapped in. No program may be running. */
  swapIn(): Instance {
    if (!this.#instance) {
      const instance = this.source.reuse() ?? (this.#isCrowded ? this.#takeOver() : undefined);
      return this.#occupy(instance ?? this.#createAtAnyCost(), this.#image);
    }
    residents.delete(this.#entry);
    residents.add(this.#entry);
    return this.#instance;
  }

  /** Becomes a copy of `original`. It swaps nobody out: if there is no room, the copy starts in an image. */
  copy(original: AddressSpace): void {
    if (!original.#instance) return void (this.#image = original.#image);
    const image = original.#instance.image();
    const instance = this.source.reuse() ?? (this.#isCrowded ? undefined : this.#tryToCreate());
    if (instance) this.#occupy(instance, image);
    else this.#image = detach(image);
  }

  free(): void {
    this.#instance?.release();
    this.discard();
  }

  /** For a program that has been cut off. Its instance is in no known state, and must not be used again. */
  discard(): void {
    residents.delete(this.#entry);
    this.#instance = this.#image = undefined;
  }

  get #isCrowded(): boolean {
    return residents.size >= this.residentsMax || now() < shortageEnd;
  }

  #occupy(instance: Instance, image: Image | undefined): Instance {
    if (image) instance.load(image);
    instance.tenant = this.tenant;
    this.#image = undefined;
    residents.add(this.#entry);
    return (this.#instance = instance);
  }

  #swapOut(): void {
    const image = detach(this.#instance!.image());
    this.free();
    this.#image = image;
  }

  /** Swaps out the least recently run process whose instance would serve. */
  #takeOver(): Instance | undefined {
    for (const other of liveResidents()) {
      if (other.source !== this.source || !other.#instance!.isReusable) continue;
      other.#swapOut();
      return this.source.reuse();
    }
  }

  #tryToCreate(): Instance | undefined {
    try {
      return this.source.create();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      shortageEnd = now() + SHORTAGE_MS;
    }
  }

  /** While it is refused, swaps out the older half of the residents, whose memories can then be collected. */
  #createAtAnyCost(): Instance {
    while (residents.size > 0) {
      const created = this.#tryToCreate();
      if (created) return created;
      const others = [...liveResidents()];
      for (const other of others.slice(0, Math.ceil(others.length / 2))) other.#swapOut();
      const reused = this.source.reuse();
      if (reused) return reused;
    }
    return this.source.create();
  }
}

function* liveResidents(): Generator<AddressSpace> {
  for (const entry of residents) {
    const resident = entry.deref();
    if (resident) yield resident;
    else residents.delete(entry);
  }
}
