// Random projects of JSON Schema files that refer to each other, in two versions.
const DRAFTS = [
  undefined,
  undefined,
  "http://json-schema.org/draft-04/schema#",
  "https://json-schema.org/draft/2020-12/schema",
];
const LEAVES = [
  { type: "integer" },
  { type: "number" },
  { type: "number", multipleOf: 0.5 },
  { type: "number", multipleOf: 1.5 },
  { type: "number", multipleOf: 3 },
  { type: "string" },
  { type: "string", format: "date" },
  { type: "string", maxLength: 9 },
  { type: ["string", "null"], minLength: 1 },
  { enum: ["a", "b"] },
  { enum: ["a", "b", "c"] },
  { type: "object" },
  { type: "object", properties: { late: { type: "string" } } },
  { type: "object", propertyNames: { maxLength: 9 } },
  { type: "array", prefixItems: [{ type: "string" }] },
  {},
];
/** Edits that mostly pass, since a schema shares what it has found only if that is nothing. */
const WIDER = [1, 15, 1, 2, 3, 15, 5, 5, 15, 10, 15, 15, 11, 11, 15, 15];
const FAULTS = [{ type: "text" }, { $ref: "#/definitions/gone" }];

/** `below(n)` draws a whole number under `n`. */
export function drawProject(below) {
  const pick = (items) => items[below(items.length)];
  const count = 3 + below(5);
  const [hasCycles, hasOneDraft, draft] = [below(5) === 0, below(2) === 0, pick(DRAFTS)];
  // The order of the names, in which the files are checked, is not that of the imports.
  const names = Array.from({ length: count }, (_, n) => `${pick([..."abc"])}${n}.schema.json`);
  const leaves = [];

  const drawRef = (file) => {
    const isLocal = below(4) === 0 || (file === 0 && !hasCycles);
    const name = isLocal ? "" : names[below(hasCycles ? count : file)];
    const $ref = `${name}${pick([isLocal ? "#" : "", "#/definitions/one", "#/definitions/two"])}`;
    return below(5) === 0 ? { $ref, default: {} } : { $ref };
  };
  const drawObject = (file, depth) => ({
    type: "object",
    properties: Object.fromEntries([..."pqr"].slice(below(3)).map((name) => [name, draw(file, depth + 1)])),
    ...pick([{}, {}, { additionalProperties: false }, { additionalProperties: false, required: ["r"] }]),
  });
  const draw = (file, depth) => {
    const inner = () => draw(file, depth + 1);
    const kind = below(depth > 2 ? 9 : 16);
    if (kind < 4) return leaves[leaves.push({ leaf: below(LEAVES.length) }) - 1];
    if (kind < 9) return drawRef(file);
    return [
      () => drawObject(file, depth),
      () => ({ type: "array", items: inner() }),
      () => ({ anyOf: [inner(), inner()] }),
      () => ({ oneOf: [{ type: "null" }, inner()] }),
      () => ({ allOf: [inner(), inner()] }),
      () => ({ not: inner() }),
      () => Object.fromEntries(["if", "then"].map((keyword) => [keyword, inner()])),
    ][kind - 9]();
  };
  const schemas = names.map((_, file) => ({
    $schema: hasOneDraft ? draft : pick(DRAFTS),
    ...drawObject(file, 0),
    definitions: { one: drawObject(file, 1), two: drawObject(file, 2) },
  }));

  const fill = (_, value) => (value?.leaf === undefined ? value : [...LEAVES, ...FAULTS][value.leaf]);
  const print = () => Object.fromEntries(names.map((name, file) => [name, JSON.stringify(schemas[file], fill, 1)]));
  const before = print();
  for (let edits = leaves.length > 0 ? 1 + below(3) : 0; edits > 0; edits--) {
    const edited = leaves[below(1 + below(leaves.length))];
    edited.leaf = below(3) > 0 ? (WIDER[edited.leaf] ?? 0) : below(LEAVES.length + FAULTS.length);
  }
  const options = {
    level: pick(["BACKWARD", "BACKWARD", "FORWARD", "FULL"]),
    policy: pick(["STRICT", "LENIENT"]),
    ...pick([{}, {}, { registryVersion: "8.3" }, { dialect: "karapace" }]),
  };
  return { before, after: print(), options };
}
