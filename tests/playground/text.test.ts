import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, encodeText } from "../../host/playground/text";

test("any mixture of line endings and byte-order marks is saved as it was read", () => {
  const pieces = fc.array(fc.constantFrom("\n", "\r", "\r\n", "\uFEFF", "a", "é", "😀"));
  fc.assert(
    fc.property(pieces, (parts) => {
      const bytes = Buffer.from(parts.join(""));
      const { text, format } = decodeText(bytes);
      expect(Buffer.from(encodeText(text, format))).toEqual(bytes);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each(["\n", "\r\n", "\r"])("a line added to a file whose lines end in %j ends so too", (ending) => {
  const { text, format } = decodeText(Buffer.from(`\uFEFFa${ending}`));
  expect(text).toBe("a\n");
  expect(Buffer.from(encodeText(`${text}b\n`, format)).toString()).toBe(`\uFEFFa${ending}b${ending}`);
});

test("what could not be saved as it was is refused, with the reason", () => {
  expect(() => decodeText(Buffer.from("a\0b"))).toThrow("binary");
  expect(() => decodeText(Buffer.from("café", "latin1"))).toThrow("not in UTF-8");
  expect(() => decodeText(Buffer.from("\uFEFFa", "utf16le"))).toThrow("UTF-16");
});
