import type { ReaderWriter } from "../../../compat/rule.js";
import { PairSet } from "../../../text/collections.js";
import type { ProtoSchema } from "../schema/build.js";
import type { DefinitionNode, EnumNode, MessageNode, ProtoFile } from "../schema/syntax-tree.js";
import { isGroup } from "../schema/syntax-tree.js";
import { type Located, qualifyName } from "../schema/type-table.js";
import { getTarget, type RiskField, type RiskMessage, RiskModel } from "./model.js";

/** The parts of two versions that correspond: by name in the root file, or because a pair of fields refers to them. */
export interface Pairing {
  readonly messages: MessagePairing[];
  readonly enums: ReaderWriter<EnumNode>[];
  /** Files and messages, as the holders of nested types. */
  readonly parents: ReaderWriter<ProtoFile | MessageNode>[];
}

export interface MessagePairing extends ReaderWriter<RiskMessage> {
  /** The fields that have one number, in the reader's order. */
  readonly matched: readonly ReaderWriter<RiskField>[];
}

/**
 * A cache of one, since `findRisks` and `risksInHistory` ask for the same pairing in turn. A WeakMap would make the
 * garbage collector keep every pairing far longer.
 */
let lastPairing: { readonly schemas: ReaderWriter<ProtoSchema>; readonly pairing: Pairing } | undefined;

export function pairSchemas(schemas: ReaderWriter<ProtoSchema>): Pairing {
  if (lastPairing?.schemas.reader !== schemas.reader || lastPairing.schemas.writer !== schemas.writer) {
    lastPairing = { schemas, pairing: computePairing(schemas) };
  }
  return lastPairing.pairing;
}

function computePairing(schemas: ReaderWriter<ProtoSchema>): Pairing {
  const readerModel = new RiskModel(schemas.reader);
  const writerModel = new RiskModel(schemas.writer);
  const found: Pairing = { messages: [], enums: [], parents: [] };
  const visited = new PairSet<DefinitionNode>();

  function pairTypes(reader: Located | undefined, writer: Located | undefined): void {
    if (!reader || !writer || !visited.visit(reader.definition, writer.definition)) return;
    const read = reader.definition;
    const written = writer.definition;
    if (read.kind === "enum" && written.kind === "enum") found.enums.push({ reader: read, writer: written });
    if (read.kind !== "message" || written.kind !== "message") return;
    found.messages.push(
      pairFields(
        readerModel.getMessage({ definition: read, file: reader.file }),
        writerModel.getMessage({ definition: written, file: writer.file }),
      ),
    );
  }

  function pairChildren(owners: ReaderWriter<ProtoFile | MessageNode>): void {
    found.parents.push(owners);
    if (owners.reader.types.length === 0) return;
    const written = new Map(owners.writer.types.map((type) => [type.name.text, type]));
    for (const definition of owners.reader.types) {
      const counterpart = written.get(definition.name.text);
      if (!counterpart) continue;
      pairTypes({ definition, file: schemas.reader.root }, { definition: counterpart, file: schemas.writer.root });
      if (definition.kind === "message" && counterpart.kind === "message")
        pairChildren({ reader: definition, writer: counterpart });
    }
  }

  function pairFieldTypes(reader: RiskField, writer: RiskField, owners: ReaderWriter<RiskMessage>): void {
    if (isGroup(reader.field) && isGroup(writer.field)) {
      found.messages.push(
        pairFields(
          readerModel.getGroup(reader.field, reader, owners.reader),
          writerModel.getGroup(writer.field, writer, owners.writer),
        ),
      );
    }
    const read = getTarget(reader.type);
    const written = getTarget(writer.type);
    if (read?.definition.path === written?.definition.path) pairTypes(read, written);
  }

  pairChildren({ reader: schemas.reader.root, writer: schemas.writer.root });
  for (const { target } of [...readerModel.extensions.values(), ...writerModel.extensions.values()].flat()) {
    const name = qualifyName(target);
    pairTypes(schemas.reader.types.findByFullName(name), schemas.writer.types.findByFullName(name));
  }
  // A queue that grows during the loop, so that a long chain of imports cannot overflow the stack.
  for (const owners of found.messages) {
    for (const { reader, writer } of owners.matched) pairFieldTypes(reader, writer, owners);
  }
  return found;
}

function pairFields(reader: RiskMessage, writer: RiskMessage): MessagePairing {
  const matched: ReaderWriter<RiskField>[] = [];
  for (const read of reader.byNumber.values()) {
    const written = writer.byNumber.get(read.field.number);
    if (written) matched.push({ reader: read, writer: written });
  }
  return { reader, writer, matched };
}
