/** Environments, as the options give them and as the kernel takes them. */
import { checkString } from "../base/checks.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** As "NAME=value" strings. */
export function environmentList(environment: Environment): string[] {
  return Object.entries(environment).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (name === "" || name.includes("=", 1))
      throw new TypeError(`"${name}" cannot be the name of a variable`);
    checkString(`env.${name}`, `${name}${value}`);
    return [`${name}=${value}`];
  });
}
