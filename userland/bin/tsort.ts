import { EXIT_FAILURE } from "../lib/libc/crt/exit";
import { diex, shown, warnx } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { compareStrings, stringAt } from "../lib/libc/string/bytes";
import { skipBlanks, skipField } from "../lib/libc/string/span";
import { yieldPoint } from "../lib/libc/sys/sched";
import { closeOrExit, openOrExit } from "../lib/libutil/filters/filter";

const HELP = `usage: tsort [-w] [FILE]

Reads pairs of words, and prints the words so that the first of each pair is before the second.

  -w  exits with the number of loops found
`;

const MOST_LOOPS_IN_STATUS = 124;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  options.expectOperands(0, 1);
  const graph = new Graph(openOrExit(options.files[0]));
  return min(graph.print(), options.has("w") ? MOST_LOOPS_IN_STATUS : EXIT_FAILURE);
}

class Item {
  readonly successors: Edge[] = [];
  readonly predecessors: Edge[] = [];
  /** How many of the edges to it are left. */
  waitsFor: i32 = 0;
  /** The number of the last search for a loop that came here. */
  search: i32 = 0;

  constructor(readonly name: string) {}

  /** One of the edges that it waits for; the same one until that is removed. */
  get obstacle(): Edge {
    const edges = this.predecessors;
    while (edges[edges.length - 1].isRemoved) edges.pop();
    return edges[edges.length - 1];
  }
}

class Edge {
  isRemoved: bool = false;

  constructor(
    readonly from: Item,
    readonly to: Item,
  ) {}
}

/** Kahn's algorithm: an item is printed when no edge to it is left, and then the edges from it are removed. */
class Graph {
  private readonly items: Map<string, Item> = new Map<string, Item>();
  private readonly ready: Item[] = [];
  private loops: i32 = 0;

  constructor(private readonly input: Input) {
    let from: Item | null = null;
    while (input.nextLine()) {
      const end = input.address + input.length;
      for (let at = skipBlanks(input.address, end); at < end; at = skipBlanks(skipField(at, end), end)) {
        const item = this.itemCalled(stringAt(at, i32(skipField(at, end) - at)));
        if (from && from != item) connect(from, item);
        from = from ? null : item;
      }
    }
    closeOrExit(input);
    if (from) diex(`${shown(input.name)}: input contains an odd number of tokens`);
  }

  /** Returns the number of loops that had to be broken. */
  print(): i32 {
    const items = this.items.values();
    items.sort((left: Item, right: Item): i32 => compareStrings(left.name, right.name));
    for (let i = 0; i < items.length; i++) if (items[i].waitsFor == 0) this.ready.push(items[i]);

    for (let printed = 0, stuck = 0; printed < items.length; printed++) {
      while (printed == this.ready.length) {
        while (items[stuck].waitsFor == 0) stuck++;
        this.breakLoop(items[stuck]);
      }
      const item = this.ready[printed];
      stdout.putLine(item.name);
      for (let i = item.successors.length - 1; i >= 0; i--) this.remove(item.successors[i]);
    }
    return this.loops;
  }

  private itemCalled(name: string): Item {
    if (!this.items.has(name)) this.items.set(name, new Item(name));
    return this.items.get(name);
  }

  private remove(edge: Edge): void {
    if (!edge.isRemoved && --edge.to.waitsFor == 0) this.ready.push(edge.to);
    edge.isRemoved = true;
  }

  /** Every item that is left waits for another, so walking backwards from one must come round. */
  private breakLoop(item: Item): void {
    for (this.loops++; item.search != this.loops; item = item.obstacle.from) {
      item.search = this.loops;
      yieldPoint();
    }
    const members = new Array<string>();
    for (let member = item.obstacle.from; member != item; member = member.obstacle.from)
      members.push(member.name);
    warnx(`${shown(this.input.name)}: input contains a loop:`);
    warnx(shown(item.name));
    while (members.length > 0) warnx(shown(members.pop()));
    this.remove(item.obstacle);
  }
}

function connect(from: Item, to: Item): void {
  const edge = new Edge(from, to);
  from.successors.push(edge);
  to.predecessors.push(edge);
  to.waitsFor++;
}
