/** Arrays as lists. */

/** Removes the first `item`, keeping the order of the rest and allocating nothing. */
export function removeFrom<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  if (index < 0) return;
  list.copyWithin(index, index + 1);
  list.pop();
}
