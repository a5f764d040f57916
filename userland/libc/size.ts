/** Sizes as people write them. */

const UNITS = "KMGTPE";
const STEP: i64 = 1024;

function divideUp(dividend: i64, divisor: i64): i64 {
  return (dividend + divisor - 1) / divisor;
}

/** As in "1.5K" and "12M": rounded up, with a decimal only below 10. */
export function humanSize(bytes: i64): string {
  if (bytes < STEP) return bytes.toString();
  let unit = 0;
  let scale = STEP;
  for (; divideUp(bytes, scale) >= STEP; scale *= STEP) unit++;
  const tenths = 10 * (bytes / scale) + divideUp(10 * (bytes % scale), scale);
  const number = tenths < 100 ? `${tenths / 10}.${tenths % 10}` : divideUp(bytes, scale).toString();
  return number + UNITS.charAt(unit);
}
