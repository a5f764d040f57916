/** A lint rule for the host's routines, which are generators: one that is called and then dropped does nothing. */

/** The places where the value of an expression goes unused. */
const DROPPED = [
  "ExpressionStatement > CallExpression",
  "ExpressionStatement > :matches(LogicalExpression, ConditionalExpression, ChainExpression) > CallExpression",
  "UnaryExpression[operator='void'] > CallExpression",
  "AwaitExpression > CallExpression",
].join(", ");

/** @type {import("eslint").Rule.RuleModule} */
const noDropped = {
  meta: { schema: [] },
  create(context) {
    const services = context.sourceCode.parserServices;
    const checker = services.program.getTypeChecker();
    const check = (node) => {
      if (services.getTypeAtLocation(node).getNonNullableType().getSymbol()?.name === "Generator")
        context.report({
          node,
          message: "This routine never runs. It needs `yield*`, or a process to run it.",
        });
    };
    // TypeScript lets a function return anything to a caller that expects nothing, such as forEach.
    const isResultIgnored = (arrow) =>
      checker
        .getContextualType(services.esTreeNodeToTSNodeMap.get(arrow))
        ?.getCallSignatures()
        .some((signature) => signature.getReturnType() === checker.getVoidType());
    return {
      [DROPPED]: check,
      "ArrowFunctionExpression > CallExpression.body": (node) => isResultIgnored(node.parent) && check(node),
    };
  },
};

/**
 * It needs types, so each of `files` must be part of a tsconfig.json.
 * @param {string[]} files  Globs.
 * @param {string[]} [ignores]
 */
export function noDroppedRoutines(files, ignores = []) {
  return {
    files,
    ignores,
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { routines: { rules: { "no-dropped": noDropped } } },
    rules: { "routines/no-dropped": "error" },
  };
}
