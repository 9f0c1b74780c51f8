/** Names the type of an argument for an error message, without quoting a value that may be a secret: "a number". */
export function describeType(value: unknown): string {
  if (value === null || value === undefined) return `${value}`;
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  const name = typeof value !== "object" || tag === "Object" ? typeof value : tag;
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}
