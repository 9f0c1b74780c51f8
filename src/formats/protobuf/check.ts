import { isBreaking, type Mismatch } from "../../compat/finding.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { applyRules, inDirection, type RuleContext, type Sides } from "../../compat/rule.js";
import { PairSet } from "../../text/collections.js";
import type { ProtoSchema } from "./build.js";
import { fieldRules } from "./field-rules.js";
import { fileRules, parentRules } from "./file-rules.js";
import { messageRules } from "./message-rules.js";
import type { Field, Message, ProtoFile } from "./model.js";
import type { Numbered, Parent } from "./pairs.js";
import { fullNameOf, type Located, type Resolved } from "./type-table.js";

/** Walks the two root files, and the imported messages that their paired fields reach. */
export function checkSchemas(schemas: Sides<ProtoSchema>, context: RuleContext): Mismatch[] {
  const roots = { reader: schemas.reader.root, writer: schemas.writer.root };
  const walker = new Walker(schemas, context);
  walker.compareParents(roots, roots);
  const inRoots = [...applyRules(fileRules, { ...roots, path: ROOT_PATH }, context), ...walker.take()];

  // The list grows while it is walked, so a long chain of imports costs no stack.
  for (const { reader, writer } of walker.imported) walker.compareMessages(reader, writer);
  return [...inRoots, ...walker.take().map(blameUsingField)];
}

function blameUsingField(mismatch: Mismatch): Mismatch {
  if (!isBreaking(mismatch)) return mismatch;
  return { ...mismatch, registryCodes: [...mismatch.registryCodes, "FIELD_NAMED_TYPE_CHANGED"] };
}

class Walker {
  readonly imported: Sides<Located<Message>>[] = [];
  private readonly found: Mismatch[] = [];
  private readonly visited = new PairSet<Message>();

  constructor(
    private readonly schemas: Sides<ProtoSchema>,
    private readonly context: RuleContext,
  ) {}

  take(): Mismatch[] {
    return this.found.splice(0);
  }

  compareParents(owners: Sides<ProtoFile | Message>, files: Sides<ProtoFile>): void {
    if (owners.writer.types.length === 0) return;
    const [reader, writer] = [parentOf(owners.reader), parentOf(owners.writer)];
    this.add(applyRules(parentRules, { reader, writer, path: ROOT_PATH }, this.context));
    for (const [name, definition] of reader.messages) {
      const former = writer.messages.get(name);
      if (!former) continue;
      this.compareMessages({ definition, file: files.reader }, { definition: former, file: files.writer });
    }
  }

  compareMessages(readerType: Located<Message>, writerType: Located<Message>): void {
    if (!this.visited.visit(readerType.definition, writerType.definition)) return;
    const { context, schemas } = this;
    const [reader, writer] = [numbered(readerType.definition), numbered(writerType.definition)];
    const { path } = reader.message;
    this.add(applyRules(messageRules, { reader, writer, path }, context));

    const [readerScope, writerScope] = [fullNameOf(readerType), fullNameOf(writerType)];
    for (const field of reader.fields.values()) {
      const former = writer.fields.get(field.number);
      if (!former) continue;
      // 8.3 does not compare a field that enters, leaves or changes its oneof.
      if (field.oneof?.name.text !== former.oneof?.name.text && context.release() === "8.3") continue;
      const pair = {
        reader: { field, type: schemas.reader.types.resolve(field.type, readerScope) },
        writer: { field: former, type: schemas.writer.types.resolve(former.type, writerScope) },
        path: `${path}.${inDirection(context, field, former).name}`,
      };
      this.add(applyRules(fieldRules, pair, context));
      this.follow(pair.reader.type, pair.writer.type);
    }
    this.compareParents(
      { reader: reader.message, writer: writer.message },
      { reader: readerType.file, writer: writerType.file },
    );
  }

  private follow(reader: Resolved, writer: Resolved): void {
    if (reader.kind === "map" && writer.kind === "map") this.follow(reader.value, writer.value);
    if (reader.kind !== "message" || writer.kind !== "message" || reader.name !== writer.name) return;
    if (reader.target && writer.target) this.imported.push({ reader: reader.target, writer: writer.target });
  }

  private add(mismatches: readonly Mismatch[]): void {
    for (const mismatch of mismatches) this.found.push(mismatch);
  }
}

function parentOf(owner: ProtoFile | Message): Parent {
  const messages = new Map<string, Message>();
  for (const type of owner.types) if (type.kind === "message") messages.set(type.name.text, type);
  return { owner, messages };
}

function numbered(message: Message): Numbered {
  const fields = new Map<number, Field>();
  for (const field of message.fields) {
    if (field.oneof || !fields.get(field.number)?.oneof) fields.set(field.number, field);
  }
  return { message, fields };
}
