import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const ASSEMBLYSCRIPT = ["kernel/**", "vfs/**", "userland/**", "tests/**/*.as.ts", "examples/labs/5-*/*.ts"];

/** Forbids the files that match `files` to import anything that matches `regex`. */
function layer(files, regex, message, ignores = []) {
  return {
    files,
    ignores,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
}

export default typescript.config(
  { ignores: ["build", "dist", "**/generated"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      // Field offsets and flags share enums with their sizes and masks.
      "@typescript-eslint/no-duplicate-enum-values": "off",
    },
  },
  {
    files: ["abi/**/*.ts", "host/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript has real 64-bit literals, and no closures for `this` to be aliased into.
  {
    files: ASSEMBLYSCRIPT,
    rules: { "no-loss-of-precision": "off", "@typescript-eslint/no-this-alias": "off" },
  },

  {
    files: ["userland/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[property.name=/^trim/][object.type!='ThisExpression']",
          message: "This would cut a UTF-8 character that ends in 0xa0. Use libc/trim.",
        },
      ],
    },
  },

  layer(["abi/**/*.ts"], "^\\.\\./", "abi/ depends on nothing."),
  layer(["kernel/base/**"], "^\\.\\./(?!\\.\\./abi/)", "kernel/base/ may use only abi/."),
  layer(["vfs/**"], "/(kernel/(?!base/)|host/|userland/)", "vfs/ may use only kernel/base/ and abi/."),
  layer(["userland/**"], "\\.\\./(kernel|vfs|host)/", "A program reaches the kernel only by system calls."),
  layer(
    ["host/**"],
    "^node:|/node/|\\.\\./\\.\\./(kernel|vfs|userland)/",
    "Only host/node/ and host/cli/ may use Node.",
    ["host/node/**", "host/cli/**"],
  ),
);
