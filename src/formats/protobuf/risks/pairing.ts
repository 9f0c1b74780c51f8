import type { Sides } from "../../../compat/rule.js";
import { PairSet } from "../../../text/collections.js";
import type { ProtoSchema } from "../build.js";
import type { Definition, Enum, Message, ProtoFile } from "../model.js";
import { fullNameOf, type Located, type Resolved } from "../type-table.js";
import { Bodies, type Body, type Entry } from "./bodies.js";

/** What stands in the same place in two versions: by its name in the root file, or by a field that leads to it. */
export interface Pairing {
  readonly bodies: Sides<Body>[];
  readonly enums: Sides<Enum>[];
  readonly parents: Sides<ProtoFile | Message>[];
}

/** The risks and the history ask for one pairing in turn. A weak map would make the collector keep each far longer. */
let last: { readonly schemas: Sides<ProtoSchema>; readonly pairing: Pairing } | undefined;

export function pairingOf(schemas: Sides<ProtoSchema>): Pairing {
  if (last?.schemas.reader !== schemas.reader || last.schemas.writer !== schemas.writer) {
    last = { schemas, pairing: pair(schemas) };
  }
  return last.pairing;
}

function pair(schemas: Sides<ProtoSchema>): Pairing {
  const [readers, writers] = [new Bodies(schemas.reader), new Bodies(schemas.writer)];
  const found: Pairing = { bodies: [], enums: [], parents: [] };
  const visited = new PairSet<Definition>();

  function pairTypes(reader: Located | undefined, writer: Located | undefined): void {
    if (!reader || !writer || !visited.visit(reader.definition, writer.definition)) return;
    const [read, written] = [reader.definition, writer.definition];
    if (read.kind === "enum" && written.kind === "enum") found.enums.push({ reader: read, writer: written });
    if (read.kind !== "message" || written.kind !== "message") return;
    found.bodies.push({
      reader: readers.ofMessage({ ...reader, definition: read }),
      writer: writers.ofMessage({ ...writer, definition: written }),
    });
  }

  function pairChildren(owners: Sides<ProtoFile | Message>): void {
    if (owners.writer.types.length === 0) return;
    found.parents.push(owners);
    const written = new Map(owners.writer.types.map((type) => [type.name.text, type]));
    for (const definition of owners.reader.types) {
      const former = written.get(definition.name.text);
      if (!former) continue;
      pairTypes({ definition, file: schemas.reader.root }, { definition: former, file: schemas.writer.root });
      if (definition.kind === "message" && former.kind === "message")
        pairChildren({ reader: definition, writer: former });
    }
  }

  function follow(reader: Entry, writer: Entry, owners: Sides<Body>): void {
    if ("fields" in reader.field && "fields" in writer.field) {
      found.bodies.push({
        reader: readers.ofGroup(reader.field, reader, owners.reader),
        writer: writers.ofGroup(writer.field, writer, owners.writer),
      });
    }
    const [read, written] = [targetOf(reader.type), targetOf(writer.type)];
    if (read?.definition.path === written?.definition.path) pairTypes(read, written);
  }

  pairChildren({ reader: schemas.reader.root, writer: schemas.writer.root });
  for (const { target } of [...readers.extensions.values(), ...writers.extensions.values()].flat()) {
    const name = `.${fullNameOf(target)}`;
    pairTypes(schemas.reader.types.find(name, ""), schemas.writer.types.find(name, ""));
  }
  // The list grows while it is walked, so a long chain of imports costs no stack.
  for (const owners of found.bodies) {
    for (const [number, reader] of owners.reader.numbers) {
      const writer = owners.writer.numbers.get(number);
      if (writer) follow(reader, writer, owners);
    }
  }
  return found;
}

function targetOf(type: Resolved): Located | undefined {
  return type.kind === "map" ? targetOf(type.value) : type.target;
}

export function enumOf(type: Resolved): Enum | undefined {
  const definition = targetOf(type)?.definition;
  return definition?.kind === "enum" ? definition : undefined;
}
