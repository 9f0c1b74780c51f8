// Generates the JavaScript that turns a message's bytes into ProtoJSON, in one pass and without building objects. In
// the generated code `r` is the Reader, `w` the Writer and `d` the depth; see ../../shared/wire/program.ts.
import { getOrCompute } from "../../../text/collections.js";
import { type Code, js, Program, type Routine } from "../../shared/wire/program.js";
import { CLOSE_BRACE, CLOSE_BRACKET } from "../../shared/wire/writer.js";
import { WIRE_TYPE } from "../schema/scalar-types.js";
import { type AnyContext, printAny } from "./any.js";
import { compilePrimitive } from "./compile-scalars.js";
import type { ConnectForm } from "./connect-form.js";
import { findConnectForm } from "./connect-types.js";
import { layOutJson, zeroJson } from "./json-layout.js";
import { type CodecField, getMapEntry, type MessageType } from "./model.js";
import { closeKey, closeObject, throwUndefinedType } from "./runtime.js";
import { consumeTagIf, makePackedTag, makeTag, skipValue, throwUnendedGroup } from "./tags.js";
import { classifyWellKnown, noteUnknown, printFieldMask, printTimestampOrDuration } from "./well-known.js";

export interface CompileSettings extends AnyContext {
  readonly protoNames: boolean;
  readonly connectTypes: boolean;
  /**
   * - `optimistic` assumes that each field and each map key occurs once, and returns false if one occurs again.
   * - `merged` reads the output of `mergeDuplicateFields` for such a message.
   * - `traced` reports each field to a `Trace` as it comes. Its JSON is not valid, and is thrown away.
   */
  readonly pass: "optimistic" | "merged" | "traced";
}

export function compile(type: MessageType, settings: CompileSettings): Routine<boolean> {
  const program = new Program(settings.pass === "traced");
  return program.link(() => js`return ${new Compiler(program, settings).compileCall(type)};`);
}

class Compiler {
  private readonly calls = new Map<MessageType, Map<number | undefined, Code>>();
  private readonly use: (value: unknown) => Code;
  private readonly giveUp: Code;

  constructor(
    private readonly program: Program,
    private readonly settings: CompileSettings,
  ) {
    this.use = (value) => program.constant(value);
    this.giveUp = settings.pass === "optimistic" ? js`return false;` : js`;`;
  }

  /** A call of the routine for a type. A message runs to the reader's `end`, and a group to `endTag`. */
  compileCall(type: MessageType, endTag?: number): Code {
    const byEndTag = getOrCompute(this.calls, type, () => new Map<number | undefined, Code>());
    return getOrCompute(byEndTag, endTag, () =>
      this.program.routine(() => {
        const printer = this.wellKnownMessage(type);
        if (!printer) return this.message(type, endTag);
        return endTag ? this.confinedToGroup(type, endTag) : printer;
      }),
    );
  }

  /** A well-known type's printer reads to the reader's `end`, so the end of a group has to be found first. */
  private confinedToGroup(type: MessageType, endTag: number): Code {
    return js`const { at, end } = r;
      const contentEnd = ${this.use(skipValue)}(r, ${endTag - 1}, d), next = r.at;
      r.at = at; r.end = contentEnd;
      if (!${this.compileCall(type)}) return false;
      r.at = next; r.end = end;
      ${this.program.mark("end of group")}
      return true;`;
  }

  /** The well-known types that have printers of their own. Wrappers, Struct, ListValue and Value need none. */
  private wellKnownMessage(type: MessageType): Code | undefined {
    const { program, use, settings } = this;
    const kind = classifyWellKnown(type);
    const printed = (call: Code): Code => js`${program.value(js`${call};`)} return true;`;
    if (kind === "FieldMask") return printed(js`${use(printFieldMask)}(r, w, ${use(type)})`);
    if (kind === "Any") {
      const call = js`${use(printAny)}(r, w, d, ${use(type)}, ${use(settings)})`;
      return program.traced ? printed(call) : js`return ${call};`;
    }
    if (kind !== "Timestamp" && kind !== "Duration") return undefined;
    return printed(js`${use(printTimestampOrDuration)}(r, w, ${use(type)}, ${use(kind === "Duration")})`);
  }

  private message(type: MessageType, endTag: number | undefined): Code {
    const { program, use } = this;
    const { members, whenEmpty } = layOutJson(type, this.settings.protoNames);
    const seenFlags = new Map<unknown, Code>();
    const getSeenFlag = (unique: unknown): Code => getOrCompute(seenFlags, unique, () => program.variable());

    const cases = members.map(({ field, key, unique }) => {
      const [seen, packed] = [getSeenFlag(unique), makePackedTag(field)];
      const read = js`${program.mark("tag of field", js`${field.number}`)} ${this.field(field, key)}`;
      return js`${packed && js`case ${packed}:`} case ${makeTag(field)}: {
        if (${seen}) ${this.giveUp}
        ${seen} = true;
        ${program.step(field.name, read)}
        break;
      }`;
    });
    const missing = members
      .filter(({ field }) => field.presence === "required")
      .map(
        ({ field, unique }) =>
          js`if (!${getSeenFlag(unique)}) r.note(${use(`The required field ${type.fullName}.${field.name} is missing.`)});`,
      );

    return js`
      const start = w.at;
      ${[...seenFlags.values()].map((seen) => js`let ${seen} = false;`)}
      fields: for (;;) {
        if (r.at >= r.end) ${endTag ? js`${use(throwUnendedGroup)}();` : js`break;`}
        const tag = r.unsigned();
        switch (tag) {
          ${cases}
          ${endTag && js`case ${endTag}: ${program.mark("end of group")} break fields;`}
          default: ${use(noteUnknown)}(r, ${use(type)}, tag, d); ${program.mark("unknown field", js`tag >>> 3`)}
        }
      }
      ${missing}
      ${whenEmpty === undefined ? js`${use(closeObject)}(w, start);` : js`if (w.at === start) { ${program.text(whenEmpty)} }`}
      return true;`;
  }

  /** Writes the key and the value, or nothing for a default value or an empty list. */
  private field(field: CodecField, key: string): Code {
    const { program } = this;
    const { presence, type } = field;
    const isPlain = presence !== "repeated" && !program.traced && !this.findForm(field);
    if (isPlain && (type.kind === "scalar" || type.kind === "enum")) {
      return compilePrimitive(program, type, key, presence === "implicit");
    }
    if (presence !== "repeated") return js`${program.text(key)} ${this.value(field)}`;

    const isNextSameField = this.consumeTag(field);
    const entry = program.traced ? undefined : getMapEntry(field);
    if (entry) {
      return js`${program.text(`${key}{`)} const hashes = new Set();
        do { ${this.entry(...entry)} ${program.text(",")} } while (${isNextSameField});
        w.close(${CLOSE_BRACE});`;
    }
    const item = js`${program.step(js`index++`, this.value(field))} ${program.text(",")}`;
    const unpackedItems = js`for (;;) { ${item} if (!${isNextSameField}) break; ${program.mark("tag of field", js`${field.number}`)} }`;
    const packed = makePackedTag(field);
    const packedItems =
      packed && js`if (tag === ${packed}) { ${this.lengthDelimited(js`while (r.at < r.end) { ${item} }`)} } else`;
    return js`const before = w.at; let index = 0; ${program.text(`${key}[`)} const first = w.at;
      ${packedItems} { ${unpackedItems} }
      if (w.at === first) w.at = before; else w.close(${CLOSE_BRACKET});`;
  }

  /**
   * Reads one map entry. The key or the value may be absent. For any other layout the routine returns false, and
   * `mergeDuplicateFields` then puts the two in order and drops everything else.
   */
  private entry(key: CodecField, value: CodecField): Code {
    const { program, use } = this;
    const readPart = (field: CodecField): Code => {
      const { type } = field;
      const absent =
        type.kind === "message"
          ? js`const end = r.end; r.end = r.at; ${this.compileCall(type)}; r.end = end;`
          : program.text(zeroJson(type));
      return js`if (${this.consumeTag(field)}) { ${this.value(field)} } else { ${absent} }`;
    };
    return this.lengthDelimited(js`
      const keyStart = w.at;
      ${readPart(key)}
      if (!${use(closeKey)}(w, keyStart, hashes)) ${this.giveUp}
      ${readPart(value)}
      if (r.at < r.end) return false;`);
  }

  private value(field: CodecField): Code {
    const { type } = field;
    if (type.kind === "undefined") return js`${this.use(throwUndefinedType)}(${this.use(type.name)});`;
    if (type.kind !== "message")
      return this.readableOr(field, this.program.value(compilePrimitive(this.program, type)));
    const call = js`if (!${this.compileCall(type, field.isGroup ? makeTag(field, WIRE_TYPE.groupEnd) : undefined)}) return false;`;
    return field.isGroup ? call : this.lengthDelimited(this.readableOr(field, call));
  }

  /** Prints a value in its form for `--connect-types` if it has one, and with `raw` otherwise. */
  private readableOr(field: CodecField, raw: Code): Code {
    const { program, use } = this;
    const form = this.findForm(field);
    if (!form) return raw;
    return js`{
      const { at } = r; ${program.trace(() => js`t.open();`)}
      if (${use(form)}.print(r, w)) { ${program.trace(() => js`t.value();`)} } else { r.at = at; ${raw} }
    }`;
  }

  private findForm(field: CodecField): ConnectForm | undefined {
    return this.settings.connectTypes ? findConnectForm(field) : undefined;
  }

  /** Reads a length, and confines `content` to that many bytes. */
  private lengthDelimited(content: Code): Code {
    const outer = this.program.variable();
    const length = this.program.mark("length", js`r.end - r.at`);
    return js`{
      const ${outer} = r.end;
      if ((n = r.unsigned()) > r.end - r.at) r.lacks(n);
      r.end = r.at + n;
      ${length} ${content}
      r.end = ${outer};
    }`;
  }

  /** An expression that consumes the next tag if it is this field's. A one-byte tag is compared inline. */
  private consumeTag(field: CodecField): Code {
    const tag = makeTag(field);
    if (tag >= 0x80) return js`${this.use(consumeTagIf)}(r, ${tag})`;
    return js`(r.at < r.end && r.bytes[r.at] === ${tag} && ++r.at > 0)`;
  }
}
