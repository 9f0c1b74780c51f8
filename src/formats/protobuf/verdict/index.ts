// The registry's verdict on a pair of Protobuf schemas. The walker here pairs messages by name, and field-pairing.ts
// fields by number, exactly as the registry does. Each pair goes to the rules of its kind, in the *-rules.ts files. A
// new rule goes in the list at the end of its file. Whatever the registry does not look at, such as groups, extensions
// and enum constants, belongs in ../risks.

import { isBreaking, type Mismatch } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { applyRules, inDirection, type ReaderWriter, type RuleContext } from "../../../compat/rule.js";
import { PairSet } from "../../../text/collections.js";
import type { ProtoSchema } from "../schema/build.js";
import { protobufQuirks } from "../schema/quirks.js";
import type { FieldNode, MessageNode, ProtoFile } from "../schema/syntax-tree.js";
import { getOpaqueName, type Located, qualifyName, type ResolvedType } from "../schema/type-table.js";
import { indexFields, pairFields } from "./field-pairing.js";
import { fieldRules } from "./field-rules.js";
import { fileRules, parentRules } from "./file-rules.js";
import { messageRules } from "./message-rules.js";
import type { MessageParent } from "./pairs.js";
import { findTypeChanges } from "./type-changes.js";
import { WalkLookup } from "./walk-lookup.js";

/** Compares the two root files, and then every imported message that a pair of fields refers to. */
export function checkSchemas(schemas: ReaderWriter<ProtoSchema>, context: RuleContext): Mismatch[] {
  const roots = { reader: schemas.reader.root, writer: schemas.writer.root };
  const walker = new Walker(schemas, context);
  run(walker.compareParents(roots, roots));
  const inRoots = [...applyRules(fileRules, { path: ROOT_PATH, ...roots }, context), ...walker.drain()];

  // The queue grows during the loop.
  for (const messages of walker.referenced) run(walker.compareMessages(messages));
  return [...inRoots, ...walker.drain().map(addReferringFieldCode)];
}

/** A comparison that yields each nested one to `run`, so that a long chain of messages cannot overflow the stack. */
interface Walk extends Iterator<Walk, void> {}

function run(walk: Walk): void {
  const stack = [walk];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const step = top.next();
    if (step.done) stack.pop();
    else stack.push(step.value);
  }
}

/** The registry reports a break inside an imported message as a type change of the field that refers to it. */
function addReferringFieldCode(mismatch: Mismatch): Mismatch {
  if (!isBreaking(mismatch)) return mismatch;
  return { ...mismatch, registryCodes: [...mismatch.registryCodes, "FIELD_NAMED_TYPE_CHANGED"] };
}

type Messages = ReaderWriter<Located<MessageNode>>;

class Walker {
  /** The messages that paired fields refer to. Those in the root files are compared anyway, and skipped as visited. */
  readonly referenced: Messages[] = [];
  private readonly found: Mismatch[] = [];
  private readonly visited = new PairSet<MessageNode>();
  /** Set where names depend on the walk. A message that a field refers to is then compared at once, not queued. */
  private readonly lookup: WalkLookup | undefined;

  constructor(
    private readonly schemas: ReaderWriter<ProtoSchema>,
    private readonly context: RuleContext,
  ) {
    this.lookup = context.dialect.has(protobufQuirks.looksUpAlongWalk) ? new WalkLookup(schemas) : undefined;
  }

  drain(): Mismatch[] {
    return this.found.splice(0);
  }

  *compareParents(
    owners: ReaderWriter<ProtoFile | MessageNode>,
    files: ReaderWriter<ProtoFile>,
    origin?: string,
  ): Walk {
    this.lookup?.declare(owners, files);
    // Fast path: most messages have no nested types, and the rules on parents look only at those.
    if (owners.writer.types.length === 0 && !this.context.exhaustive) return;
    const reader = indexMessages(owners.reader);
    const writer = indexMessages(owners.writer);
    this.add(applyRules(parentRules, { reader, writer, path: ROOT_PATH }, this.context));
    for (const [name, definition] of reader.messages) {
      const written = writer.messages.get(name);
      if (!written) continue;
      const messages = {
        reader: { definition, file: files.reader },
        writer: { definition: written, file: files.writer },
      };
      yield this.compareMessages(messages, origin);
    }
  }

  /** `origin` is set once the walk has followed a field: the path of the message that holds the first such field. */
  *compareMessages(types: Messages, origin?: string): Walk {
    const { context, lookup } = this;
    const messages = { reader: types.reader.definition, writer: types.writer.definition };
    const { path } = messages.reader;
    if (!(lookup?.enter(messages, origin ?? path) ?? this.visited.visit(messages.reader, messages.writer))) return;
    const reader = indexFields(messages.reader);
    const writer = indexFields(messages.writer);
    const { matched, unwritten, unread, origins } = pairFields({ reader, writer }, context.dialect);
    this.add(applyRules(messageRules, { reader, writer, path, matched, unwritten, unread, origins }, context));

    const scopes = { reader: qualifyName(types.reader), writer: qualifyName(types.writer) };
    for (const fields of matched) {
      const referenced = this.compareFields(fields, scopes, path);
      if (referenced && lookup) yield this.compareMessages(referenced, origin ?? path);
      else if (referenced) this.referenced.push(referenced);
    }
    yield this.compareParents(messages, { reader: types.reader.file, writer: types.writer.file }, origin);
    lookup?.leave(messages);
  }

  /** Returns the messages that the two fields refer to, if the registry goes on to compare those. */
  private compareFields(
    { reader, writer }: ReaderWriter<FieldNode>,
    scopes: ReaderWriter<string>,
    owner: string,
  ): Messages | undefined {
    const { context } = this;
    const types = {
      reader: this.schemas.reader.types.resolve(reader.type, scopes.reader),
      writer: this.schemas.writer.types.resolve(writer.type, scopes.writer),
    };
    const isAtHand = this.lookup && !getOpaqueName(types.reader) && !getOpaqueName(types.writer);
    const seen = isAtHand ? this.lookup.resolve({ reader: reader.type, writer: writer.type }) : types;
    // Fast path: a field that keeps its label, and a type that the registry takes for the same, triggers no field rule.
    if (context.exhaustive || reader.label !== writer.label || findTypeChanges(seen.reader, seen.writer).length > 0) {
      const pair = {
        reader: { field: reader, type: types.reader },
        writer: { field: writer, type: types.writer },
        seen,
        path: `${owner}.${inDirection(context, reader, writer).name}`,
      };
      this.add(applyRules(fieldRules, pair, context));
    }
    return findReferencedMessages(seen.reader, seen.writer);
  }

  private add(mismatches: readonly Mismatch[]): void {
    for (const mismatch of mismatches) this.found.push(mismatch);
  }
}

function findReferencedMessages(reader: ResolvedType, writer: ResolvedType): Messages | undefined {
  if (reader.kind === "map" && writer.kind === "map") return findReferencedMessages(reader.value, writer.value);
  if (reader.kind !== "message" || writer.kind !== "message" || reader.name !== writer.name) return undefined;
  return reader.target && writer.target && { reader: reader.target, writer: writer.target };
}

function indexMessages(owner: ProtoFile | MessageNode): MessageParent {
  const messages = new Map<string, MessageNode>();
  for (const type of owner.types) if (type.kind === "message") messages.set(type.name.text, type);
  return { owner, messages };
}
