/**
 * Myers's O(ND) difference algorithm, in linear space.
 *
 * Picture a grid with the old sequence along x and the new one along y. A step right deletes, a step
 * down inserts, and a diagonal step is free where the two are equal. Searches from opposite corners
 * meet in the middle of a cheapest path, which leaves two smaller grids. Diagonal k is where x - y = k.
 */
import { yieldPoint } from "../../lib/libc/sys/sched";

/** After this many steps from each corner, a good path will do instead of the best. */
const COST_MAX = 4096;

/** The inner loops use addresses, since indexing an array is a call. */
function element(address: usize, index: i32): i32 {
  return load<i32>(address + index * sizeof<i32>());
}

class Box {
  constructor(
    public left: i32,
    public top: i32,
    public right: i32,
    public bottom: i32,
  ) {}
}

/** How far one search has come on each of the diagonals from `low` to `high`, in steps of two. */
class Frontier {
  low: i32 = 0;
  high: i32 = 0;
  private readonly reach: StaticArray<i32>;
  /** The address of its element for diagonal 0. */
  private readonly origin: usize;

  constructor(
    width: i32,
    height: i32,
    /** Worse than any real x. */
    private readonly unreached: i32,
  ) {
    const reach = new StaticArray<i32>(width + height + 3);
    this.reach = reach;
    this.origin = changetype<usize>(reach) + (height + 1) * sizeof<i32>();
  }

  @inline
  get(diagonal: i32): i32 {
    return element(this.origin, diagonal);
  }

  @inline
  set(diagonal: i32, x: i32): void {
    store<i32>(this.origin + diagonal * sizeof<i32>(), x);
  }

  start(x: i32, y: i32): void {
    this.low = this.high = x - y;
    this.set(x - y, x);
  }

  /** Moves to the diagonals that one more step can reach within `box`. */
  widen(box: Box): void {
    if (this.low > box.left - box.bottom) this.set(--this.low - 1, this.unreached);
    else this.low++;
    if (this.high < box.right - box.top) this.set(++this.high + 1, this.unreached);
    else this.high--;
  }

  @inline
  covers(diagonal: i32): bool {
    return diagonal >= this.low && diagonal <= this.high && ((diagonal - this.low) & 1) == 0;
  }
}

export class Search {
  /** The result: which elements are outside the common subsequence. */
  readonly deleted: StaticArray<bool>;
  readonly inserted: StaticArray<bool>;
  private readonly forward: Frontier;
  private readonly backward: Frontier;
  private middleX: i32 = 0;
  private middleY: i32 = 0;

  constructor(
    private readonly old: i32[],
    private readonly fresh: i32[],
    private readonly mustBeMinimal: bool,
  ) {
    this.deleted = new StaticArray<bool>(old.length);
    this.inserted = new StaticArray<bool>(fresh.length);
    this.forward = new Frontier(old.length, fresh.length, -1);
    this.backward = new Frontier(old.length, fresh.length, i32.MAX_VALUE);
  }

  run(): void {
    const pending = [new Box(0, 0, this.old.length, this.fresh.length)];
    while (pending.length > 0) {
      const box = pending.pop();
      this.shrink(box);
      if (box.left == box.right || box.top == box.bottom) {
        this.deleted.fill(true, box.left, box.right);
        this.inserted.fill(true, box.top, box.bottom);
        continue;
      }
      this.findMiddle(box);
      pending.push(new Box(this.middleX, this.middleY, box.right, box.bottom));
      pending.push(new Box(box.left, box.top, this.middleX, this.middleY));
    }
  }

  /** Cuts off the free steps at both corners. */
  private shrink(box: Box): void {
    const left = this.slideForward(box, box.left, box.top);
    box.top += left - box.left;
    box.left = left;
    const right = this.slideBackward(box, box.right, box.bottom);
    box.bottom += right - box.right;
    box.right = right;
  }

  /** Both follow free steps as far as they go, and return the x that they come to. */
  @inline
  private slideForward(box: Box, x: i32, y: i32): i32 {
    while (
      x < box.right &&
      y < box.bottom &&
      element(this.old.dataStart, x) == element(this.fresh.dataStart, y++)
    )
      x++;
    return x;
  }

  @inline
  private slideBackward(box: Box, x: i32, y: i32): i32 {
    while (
      x > box.left &&
      y > box.top &&
      element(this.old.dataStart, x - 1) == element(this.fresh.dataStart, --y)
    )
      x--;
    return x;
  }

  private findMiddle(box: Box): void {
    this.forward.start(box.left, box.top);
    this.backward.start(box.right, box.bottom);
    for (let cost = 1; !this.stepForward(box) && !this.stepBackward(box); cost++) {
      if (cost >= COST_MAX && !this.mustBeMinimal) return this.settleForFurthest(box);
      yieldPoint();
    }
  }

  /** Both return whether the searches have met. */
  private stepForward(box: Box): bool {
    const frontier = this.forward;
    frontier.widen(box);
    for (let k = frontier.high; k >= frontier.low; k -= 2) {
      const start = max(frontier.get(k - 1) + 1, frontier.get(k + 1));
      const x = this.slideForward(box, start, start - k);
      frontier.set(k, x);
      if (this.backward.covers(k) && this.backward.get(k) <= x) return this.meetAt(x, k);
    }
    return false;
  }

  private stepBackward(box: Box): bool {
    const frontier = this.backward;
    frontier.widen(box);
    for (let k = frontier.high; k >= frontier.low; k -= 2) {
      const start = min(frontier.get(k - 1), frontier.get(k + 1) - 1);
      const x = this.slideBackward(box, start, start - k);
      frontier.set(k, x);
      if (this.forward.covers(k) && this.forward.get(k) >= x) return this.meetAt(x, k);
    }
    return false;
  }

  private meetAt(x: i32, diagonal: i32): bool {
    this.middleX = x;
    this.middleY = x - diagonal;
    return true;
  }

  /** Divides the box where the forward search has come furthest. */
  private settleForFurthest(box: Box): void {
    let best = -1;
    for (let k = this.forward.high; k >= this.forward.low; k -= 2) {
      const x = min(this.forward.get(k), min(box.right, box.bottom + k));
      if (2 * x - k > best && this.meetAt(x, k)) best = 2 * x - k;
    }
  }
}
