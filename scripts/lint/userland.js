/** What the bundled programs and their libraries may use. */
import { layer } from "./layer.js";

export const userlandRules = [
  {
    files: ["userland/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[property.name=/^trim/][object.type!='ThisExpression']",
          message: "This would cut a UTF-8 character that ends in 0xa0. Use libc/trim.",
        },
        {
          selector: "CallExpression[callee.property.name='replaceAll']:not([arguments.1.value.length<=2])",
          message: "This overruns its buffer if the text more than doubles. Use replaceAll from libc/bytes.",
        },
      ],
    },
  },

  layer(["userland/**"], "\\.\\./(kernel|vfs|host)/", "A program reaches the kernel only by system calls."),
];
