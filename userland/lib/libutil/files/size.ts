/** Sizes as people write them. */

const UNITS = "KMGTPE";
export const KIBIBYTE: i64 = 1024;

export function divideUp(dividend: i64, divisor: i64): i64 {
  return dividend / divisor + i64(dividend % divisor != 0);
}

/** As in "1.5K" and "12M": rounded up, with a decimal only below 10. */
export function humanSize(bytes: i64): string {
  if (bytes < KIBIBYTE) return bytes.toString();
  let unit = 0;
  let scale = KIBIBYTE;
  for (; divideUp(bytes, scale) >= KIBIBYTE; scale *= KIBIBYTE) unit++;
  const tenths = 10 * (bytes / scale) + divideUp(10 * (bytes % scale), scale);
  const number = tenths < 100 ? `${tenths / 10}.${tenths % 10}` : divideUp(bytes, scale).toString();
  return number + UNITS.charAt(unit);
}
