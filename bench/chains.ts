// How a check grows when one edited file is imported by many: through a chain, or by each of them directly.
import { join } from "node:path";
import { verifiedCheck } from "./checks.js";
import { createRepository, type Files } from "./repository.js";
import { type Command, measure } from "./timing.js";

/** A file either holds the stage before it, or is the first stage and holds a count, which the change widens. */
type Content = { readonly previous: number } | { readonly isWide: boolean };

const FORMATS: Record<string, (id: number, content: Content) => Files[number]> = {
  "JSON Schema": (id, content) => {
    const held =
      "previous" in content
        ? { $ref: `stage${content.previous}.schema.json` }
        : { type: content.isWide ? "number" : "integer" };
    const properties = { label: { type: "string" }, held };
    return [`stage${id}.schema.json`, JSON.stringify({ type: "object", properties })];
  },
  Avro: (id, content) => {
    const held = "previous" in content ? `Stage${content.previous}` : content.isWide ? "long" : "int";
    const fields = [
      { name: "label", type: "string" },
      { name: "held", type: held },
    ];
    return [`stage${id}.avsc`, JSON.stringify({ type: "record", name: `Stage${id}`, fields })];
  },
  Protobuf: (id, content) => {
    const [imports, held] =
      "previous" in content
        ? [`import "stage${content.previous}.proto";`, `Stage${content.previous}`]
        : ["", content.isWide ? "int64" : "int32"];
    const message = `message Stage${id} { string label = 1; ${held} held = 2; }`;
    return [`stage${id}.proto`, `syntax = "proto3";\n${imports}\n${message}\n`];
  },
};

const SHAPES = [
  { shape: "chain", counts: [20, 200], findPrevious: (id: number) => id - 1 },
  { shape: "fan", counts: [100, 1000], findPrevious: () => 0 },
];

export async function* chains(folder: string): AsyncGenerator<string> {
  for (const { shape, counts, findPrevious } of SHAPES) {
    for (const [format, toFile] of Object.entries(FORMATS)) {
      const sizes = counts.map((count): Command => {
        const files = Array.from({ length: count }, (_, id) =>
          toFile(id, id === 0 ? { isWide: false } : { previous: findPrevious(id) }),
        );
        const path = join(folder, `${format} ${shape} of ${count}`);
        const repository = createRepository(path, [files], [toFile(0, { isWide: true })]);
        return { ...verifiedCheck(repository, count, []), name: `${count} of them` };
      });
      yield measure(`${format} files in a ${shape} of imports`, 3, sizes);
    }
  }
}
