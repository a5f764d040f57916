/** Forbids the files that match `files` to import anything that matches `regex`. A later call overrides an earlier. */
export function layer(files, regex, message, ignores = []) {
  return {
    files,
    ignores,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
}
