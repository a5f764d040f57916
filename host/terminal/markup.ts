/** The boot options that the attributes and the children of a <kwasi-terminal> stand for. */
import type { Data } from "../base/bytes.js";
import { messageOf } from "../base/errors.js";
import type { BootOptions } from "../boot/options.js";

const HOME_SIZE = 64 << 20;

export async function optionsInMarkup(element: HTMLElement, signal: AbortSignal): Promise<BootOptions> {
  // The element is there before the parser has reached its children.
  if (document.readyState === "loading")
    await new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve, { once: true }));

  const attribute = (name: string): string | undefined => element.getAttribute(name) ?? undefined;
  const [user, home, seed, toolchain] = ["user", "home", "seed", "toolchain"].map(attribute);
  const files = Array.from(element.querySelectorAll("[data-file]"), async (child) => [
    child.getAttribute("data-file"),
    await contentsOf(child, signal),
  ]);
  return {
    cwd: attribute("cwd"),
    toolchain: toolchain ? { url: toolchain } : toolchain === "",
    mounts:
      home === undefined
        ? {}
        : { [user === "root" ? "/root" : "/home"]: { type: "opfs", name: home, size: HOME_SIZE } },
    user: user as BootOptions["user"],
    seed: seed === undefined ? undefined : Number(seed),
    files: Object.fromEntries(await Promise.all(files)),
  };
}

async function contentsOf(child: Element, signal: AbortSignal): Promise<Data> {
  const url = child.getAttribute("href");
  if (url === null) return unindent(child.textContent ?? "");
  try {
    const response = await fetch(url, { signal });
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    return await response.arrayBuffer();
  } catch (error) {
    throw new Error(`cannot fetch ${url}: ${messageOf(error)}`, { cause: error });
  }
}

/** Takes away what is only the page's layout: the first line break, and the first line's indentation. */
function unindent(text: string): string {
  const [, margin] = /^(?:[ \t]*\n)+([ \t]*)/.exec(text) ?? [];
  if (margin === undefined) return text;
  const lines = text.replace(/^(?:[ \t]*\n)+|(?<=\n)[ \t]+$/g, "").split("\n");
  return lines.map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line)).join("\n");
}
