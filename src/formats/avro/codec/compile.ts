import { PairMap } from "../../../text/collections.js";
import { ValueError } from "../../shared/wire/errors.js";
import { writeString } from "../../shared/wire/json-strings.js";
import { type Code, js, Program, type Routine } from "../../shared/wire/program.js";
import { Reader } from "../../shared/wire/reader.js";
import { CLOSE_BRACE, CLOSE_BRACKET, Writer } from "../../shared/wire/writer.js";
import { describeType } from "../schema/attributes.js";
import { type AvroType, branchName, type Field, isNamed, type RecordType } from "../schema/model.js";
import { findBranchesByName, matchFields, pickBranch, typesMatch } from "../schema/resolution.js";
import { Encoder } from "./encode.js";
import { findRendering, hasScaleAndValue, type JsonStyle } from "./renderings.js";
import { readLength, unresolved } from "./runtime.js";
import { compileScalar, compileVariableScaleDecimal } from "./scalars.js";
import { Skipper, takesNoBytes } from "./skip.js";

/** What a decoder is compiled from. */
export interface ReadPlan {
  readonly writer: AvroType;
  readonly reader: AvroType;
  readonly style: JsonStyle;
  /** The writer's type is `bytes`, and its value is the whole body, without a length. */
  readonly unsized?: boolean;
}

/**
 * Compiles a routine from Avro bytes to JSON text. As in a consumer, a mismatch between the two schemas fails only the
 * messages that reach it. A `traced` routine also records where it is, for explaining a message or a failure.
 */
export function compile({ writer, reader, style, unsized }: ReadPlan, traced = false): Routine {
  const program = new Program(traced);
  return program.link(() => new Compiler(program, style).value(writer, reader, unsized ? js`r.end - r.at` : undefined));
}

export function compileSkip(type: AvroType): Routine {
  const program = new Program(false);
  return program.link(() => new Skipper(program).skip(type));
}

class Compiler {
  private readonly calls = new PairMap<RecordType, Code>();
  private readonly skipper: Skipper;

  constructor(
    private readonly program: Program,
    private readonly style: JsonStyle,
  ) {
    this.skipper = new Skipper(program);
  }

  /** `declared` is the writer's union, where `writer` is one of its branches. */
  value(writer: AvroType, reader: AvroType, length?: Code, declared = writer): Code {
    const { program, skipper } = this;
    if (writer.kind === "union")
      return skipper.branches(writer, (branch) => this.value(branch, reader, undefined, writer));
    if (reader.kind === "union") {
      const branch = pickBranch(writer, reader, declared)?.type;
      if (!branch) return this.fail(describeMismatch(writer, reader));
      const value = this.value(writer, branch, length);
      if (this.style !== "avro" || branch.kind === "null") return value;
      return js`${program.text(`{${JSON.stringify(branchName(branch))}:`)} ${value} ${program.text("}")}`;
    }
    if (!typesMatch(writer, reader)) return this.fail(describeMismatch(writer, reader));
    if (writer.kind === "record" && reader.kind === "record") {
      const isDecimal = findRendering(reader, this.style) !== undefined && hasScaleAndValue(writer);
      if (isDecimal) return program.value(compileVariableScaleDecimal(program, writer));
      return js`${this.recordRoutine(writer, reader)};`;
    }
    if (!("element" in writer && "element" in reader)) {
      return program.value(compileScalar(program, writer, reader, this.style, length));
    }

    const item = js`${this.value(writer.element.type, reader.element.type)} ${program.text(",")}`;
    if (writer.kind === "array") {
      const items = skipper.blocks(takesNoBytes(writer.element.type), item);
      return js`${program.text("[")} ${items} w.close(${CLOSE_BRACKET});`;
    }
    const key = js`${program.constant(writeString)}(r, w, ${program.constant(readLength)}(r));`;
    const entry = js`${program.traced ? js`t.open(); ${key} t.key();` : key} ${program.text(":")} ${item}`;
    return js`${program.text("{")} ${skipper.blocks(false, entry)} w.close(${CLOSE_BRACE});`;
  }

  private recordRoutine(writer: RecordType, reader: RecordType): Code {
    const call = this.calls.get(writer, reader) ?? this.program.routine(() => this.record(writer, reader));
    this.calls.set(writer, reader, call);
    return call;
  }

  /**
   * Fields are printed in the reader's order. A writer's field that comes before the wanted one is skipped, and its
   * offset is saved in case the reader wants it later.
   */
  private record(writer: RecordType, reader: RecordType): Code {
    const { program } = this;
    const offsets = new Map<Field, Code>();
    const unread = writer.fields.toReversed();
    const advanceTo = (wanted?: Field): Code[] => {
      const steps: Code[] = [];
      for (let field = unread.pop(); field && field !== wanted; field = unread.pop()) {
        const offset = program.variable();
        offsets.set(field, offset);
        steps.push(js`const ${offset} = r.at; ${program.step(field.name, this.skipper.skip(field.slot.type))}`);
      }
      return steps;
    };

    const sources = matchFields(writer, reader);
    const fields = reader.fields.map((field, index) => {
      const key = program.text(`${index === 0 ? "{" : ","}${JSON.stringify(field.name)}:`);
      const source = sources.get(field);
      const value = program.step(
        field.name,
        source ? this.value(source.slot.type, field.slot.type) : this.defaultValue(field),
      );
      if (!source) return js`${key} ${value}`;
      const offset = offsets.get(source);
      if (offset) return js`{ const here = r.at; r.at = ${offset}; ${key} ${value} r.at = here; }`;
      const before = advanceTo(source);
      const sourceOffset = program.variable();
      offsets.set(source, sourceOffset);
      return js`${before} ${writer !== reader && js`const ${sourceOffset} = r.at;`} ${key} ${value}`;
    });
    return js`${fields} ${advanceTo()} ${program.text(fields.length > 0 ? "}" : "{}")}`;
  }

  /** A default is encoded and read back, so that it prints as any other value of its type. */
  private defaultValue(field: Field): Code {
    const [encoded, out] = [encodeDefault(field), new Writer()];
    if (typeof encoded === "string") return this.fail(encoded);
    const { type } = field.slot;
    compile({ writer: type, reader: type, style: this.style })(new Reader().open(encoded), out, 0);
    return this.program.text(out.cut(0).toString());
  }

  private fail(reason: string): Code {
    return js`${this.program.constant(unresolved)}(${this.program.constant(reason)});`;
  }
}

/** Encodes the default of a field that the writer lacks. A string result says why there is no usable default. */
export function encodeDefault({ name, default: value, slot: { type } }: Field): Uint8Array | string {
  if (!value) return `The message has no field ${name}, and the reader's schema gives it no default.`;
  const out = new Writer();
  try {
    new Encoder("default", out).write(value, type);
    return out.cut(0);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    return `The message has no field ${name}, and the reader's default is not valid. ${error.message}`;
  }
}

export function describeMismatch(writer: AvroType, reader: AvroType): string {
  const [moved] = isNamed(writer) && reader.kind === "union" ? findBranchesByName(writer, reader) : [];
  if (moved) {
    return `The message holds ${branchName(writer)}, and the reader's union has only ${branchName(moved.type)}, in another namespace.`;
  }
  const [written, read] = [writer, reader].map((type) =>
    type.kind === "fixed" ? `${type.name} (${type.size} bytes)` : describeType(type),
  );
  return `The message holds ${written}, which cannot be read as ${read}.`;
}
