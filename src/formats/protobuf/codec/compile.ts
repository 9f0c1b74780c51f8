import { remember } from "../../../text/collections.js";
import { type Code, js, Program, READ_UNSIGNED, type Routine } from "../../wire/program.js";
import { CLOSE_BRACE, CLOSE_BRACKET } from "../../wire/writer.js";
import { type Holdings, printAny } from "./any.js";
import { entryOf, type FieldType, type MessageType } from "./descriptors.js";
import { packedTagOf, tagOf, takesTag, unendedGroup } from "./fields.js";
import { readValue } from "./readings.js";
import { WIRE } from "./scalars.js";
import { closeKey, closeObject, undefinedType, zeroOf } from "./values.js";
import { noteUnknown, printFieldMask, printMoment, wellKnown } from "./well-known.js";

export interface Settings extends Holdings {
  readonly protoNames: boolean;
  /**
   * A `first` routine gives up, with false, where a field or a map's key comes a second time. A `regular` one reads
   * what `regular()` made of such a message. A `traced` one takes the fields as they come, and its JSON is of no use.
   */
  readonly pass: "first" | "regular" | "traced";
}

export function compile(type: MessageType, settings: Settings): Routine<boolean> {
  const program = new Program(settings.pass === "traced");
  return program.link(() => js`return ${new Compiler(program, settings).callOf(type)};`);
}

class Compiler {
  private readonly calls = new Map<MessageType, Code>();
  private readonly use: (value: unknown) => Code;
  private readonly giveUp: Code;

  constructor(
    private readonly program: Program,
    private readonly settings: Settings,
  ) {
    this.use = (value) => program.constant(value);
    this.giveUp = settings.pass === "first" ? js`return false;` : js`;`;
  }

  /** A message reaches to the reader's end, and a group to `endTag`. */
  callOf(type: MessageType, endTag?: number): Code {
    return remember(this.calls, type, () =>
      this.program.routine(() => this.special(type) ?? this.message(type, endTag)),
    );
  }

  private special(type: MessageType): Code | undefined {
    const { program, use, settings } = this;
    const kind = wellKnown(type);
    const printed = (call: Code): Code => js`${program.value(js`${call};`)} return true;`;
    if (kind === "FieldMask") return printed(js`${use(printFieldMask)}(r, w, ${use(type)})`);
    if (kind === "Any") {
      const call = js`${use(printAny)}(r, w, d, ${use(type)}, ${use(settings)})`;
      return program.traced ? printed(call) : js`return ${call};`;
    }
    if (kind !== "Timestamp" && kind !== "Duration") return undefined;
    return printed(js`${use(printMoment)}(r, w, ${use(type)}, ${use(kind === "Duration")})`);
  }

  private message(type: MessageType, endTag: number | undefined): Code {
    const { program, use } = this;
    const kind = wellKnown(type);
    const fields = [...type.fields().values()];
    // The members of a oneof share one flag.
    const flags = new Map<unknown, Code>();
    const flagOf = (field: FieldType): Code => remember(flags, field.oneof ?? field, () => program.variable());

    const cases = fields.map((field) => {
      const key = kind ? "" : `,${JSON.stringify(this.settings.protoNames ? field.name : field.jsonName)}:`;
      const [flag, packed] = [flagOf(field), packedTagOf(field)];
      const read = js`${program.mark("tag of field", js`${field.number}`)} ${this.field(field, key)}`;
      return js`${packed && js`case ${packed}:`} case ${tagOf(field)}: {
        if (${flag}) ${this.giveUp}
        ${flag} = true;
        ${program.step(field.name, read)}
        break;
      }`;
    });
    const missing = fields
      .filter(({ presence }) => presence === "required")
      .map(
        (field) =>
          js`if (!${flagOf(field)}) r.note(${use(`The required field ${type.fullName}.${field.name} is missing.`)});`,
      );
    const [only] = fields;
    const empty =
      kind === "Struct" ? "{}" : kind === "ListValue" ? "[]" : kind === "wrapper" && only ? zeroOf(only.type) : "null";

    return js`
      const start = w.at;
      ${[...flags.values()].map((flag) => js`let ${flag} = false;`)}
      fields: for (;;) {
        if (r.at >= r.end) ${endTag ? js`${use(unendedGroup)}();` : js`break;`}
        const tag = ${READ_UNSIGNED};
        switch (tag) {
          ${cases}
          ${endTag && js`case ${endTag}: ${program.mark("end of group")} break fields;`}
          default: ${use(noteUnknown)}(r, ${use(type)}, tag, d); ${program.mark("unknown field", js`tag >>> 3`)}
        }
      }
      ${missing}
      ${kind ? js`if (w.at === start) { ${program.text(empty)} }` : js`${use(closeObject)}(w, start);`}
      return true;`;
  }

  /** Writes the key and the value, or nothing for a default value or an empty list. */
  private field(field: FieldType, key: string): Code {
    const { program } = this;
    const { presence, type } = field;
    if (presence !== "repeated" && !program.traced && (type.kind === "scalar" || type.kind === "enum")) {
      return readValue(program, type, key, presence === "implicit");
    }
    if (presence !== "repeated") return js`${program.text(key)} ${this.value(field)}`;

    const again = this.takes(field);
    const entry = program.traced ? undefined : entryOf(field);
    if (entry) {
      return js`${program.text(`${key}{`)} const hashes = new Set();
        do { ${this.entry(...entry)} ${program.text(",")} } while (${again});
        w.close(${CLOSE_BRACE});`;
    }
    const item = js`${program.step(js`index++`, this.value(field))} ${program.text(",")}`;
    const loose = js`for (;;) { ${item} if (!${again}) break; ${program.mark("tag of field", js`${field.number}`)} }`;
    const packed = packedTagOf(field);
    const run = packed && js`if (tag === ${packed}) { ${this.sized(js`while (r.at < r.end) { ${item} }`)} } else`;
    return js`const before = w.at; let index = 0; ${program.text(`${key}[`)} const first = w.at;
      ${run} { ${loose} }
      if (w.at === first) w.at = before; else w.close(${CLOSE_BRACKET});`;
  }

  /** Either half may be absent. `regular()` puts the two in order, and drops anything else. */
  private entry(key: FieldType, value: FieldType): Code {
    const { program, use } = this;
    const half = (field: FieldType): Code => {
      const { type } = field;
      const absent =
        type.kind === "message"
          ? js`const end = r.end; r.end = r.at; ${this.callOf(type)}; r.end = end;`
          : program.text(zeroOf(type));
      return js`if (${this.takes(field)}) { ${this.value(field)} } else { ${absent} }`;
    };
    return this.sized(js`
      const keyStart = w.at;
      ${half(key)}
      if (!${use(closeKey)}(w, keyStart, hashes)) ${this.giveUp}
      ${half(value)}
      if (r.at < r.end) return false;`);
  }

  private value(field: FieldType): Code {
    const { type } = field;
    if (type.kind === "undefined") return js`${this.use(undefinedType)}(${this.use(type.name)});`;
    if (type.kind !== "message") return this.program.value(readValue(this.program, type));
    const call = js`if (!${this.callOf(type, field.isGroup ? tagOf(field, WIRE.groupEnd) : undefined)}) return false;`;
    return field.isGroup ? call : this.sized(call);
  }

  private sized(content: Code): Code {
    const outer = this.program.variable();
    const length = this.program.mark("length", js`r.end - r.at`);
    return js`{
      const ${outer} = r.end;
      if ((n = ${READ_UNSIGNED}) > r.end - r.at) r.lacks(n);
      r.end = r.at + n;
      ${length} ${content}
      r.end = ${outer};
    }`;
  }

  /** Moves past the next tag if it is that of the field. */
  private takes(field: FieldType): Code {
    const tag = tagOf(field);
    if (tag >= 0x80) return js`${this.use(takesTag)}(r, ${tag})`;
    return js`(r.at < r.end && r.bytes[r.at] === ${tag} && ++r.at > 0)`;
  }
}
