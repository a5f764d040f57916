/** Remembers what has been made from strings that a program uses again and again. */
import { ABSENT, Table } from "./table";
import { Value } from "./value";

const CACHED_MAX = 500;

export class Cache<T> {
  private readonly items: T[] = [];
  /** Gives each string's index among the items. */
  private indexes: Table | null = null;

  find(key: Value): T | null {
    const indexes = this.indexes;
    const cell = indexes ? indexes.find(key) : ABSENT;
    if (cell == ABSENT) return null;
    return this.items[i32(load<f64>(cell))];
  }

  add(key: Value, item: T): T {
    if (!this.indexes) (this.indexes = Table.create()).references++;
    const indexes = this.indexes!;
    if (this.items.length == CACHED_MAX) {
      this.items.length = 0;
      indexes.clear();
    }
    store<f64>(indexes.cell(key), this.items.push(item) - 1);
    return item;
  }
}
