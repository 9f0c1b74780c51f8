const STYLES = new Map([
  ["camelCase", /^[a-z][a-zA-Z\d]*$/],
  ["PascalCase", /^[A-Z][a-zA-Z\d]*$/],
  ["snake_case", /^[a-z][a-z\d]*(_[a-z\d]+)*$/],
  ["UPPER_SNAKE_CASE", /^[A-Z][A-Z\d]*(_[A-Z\d]+)*$/],
  ["kebab-case", /^[a-z][a-z\d]*(-[a-z\d]+)*$/],
]);

/** Why a config's naming pattern cannot be used, or `undefined` if it can. */
export function findPatternFlaw(pattern: string): { readonly message: string; readonly fix: string } | undefined {
  if (STYLES.has(pattern)) return undefined;
  try {
    new RegExp(pattern);
    return undefined;
  } catch {
    const fix = `Use a regular expression, or one of ${[...STYLES.keys()].join(", ")}.`;
    return { message: `${pattern} is neither a naming style nor a regular expression.`, fix };
  }
}
