import { getOrCompute, once } from "../../../text/collections.js";
import type { BodyType } from "../../shared/wire/body.js";
import { DecodeError } from "../../shared/wire/errors.js";
import type { Routine } from "../../shared/wire/program.js";
import type { ProtoSchema } from "../schema/build.js";
import type { ProtoFile } from "../schema/syntax-tree.js";
import { type CompileSettings, compile } from "./compile.js";
import { Encoder } from "./encode.js";
import { mergeDuplicateFields } from "./merge.js";
import { Descriptors, type MessageType } from "./model.js";
import { planProtobuf } from "./plan.js";
import { describeRepeatedField } from "./repeated-field.js";
import { classifyWellKnown } from "./well-known.js";

interface Options {
  readonly protoNames?: boolean;
  readonly connectTypes?: boolean;
  /** The files whose extensions count. The default is the root alone. */
  readonly files?: readonly ProtoFile[];
}

/** Provides a `BodyType` for each message of one schema, compiled on first use. */
export class ProtobufBodies {
  readonly descriptors: Descriptors;
  private readonly bodies = new Map<string, BodyType | undefined>();
  private readonly passes: Record<CompileSettings["pass"], CompileSettings>;

  constructor(schema: ProtoSchema, { protoNames = false, connectTypes = false, files = [schema.root] }: Options = {}) {
    const descriptors = new Descriptors(schema, files);
    const createSettings = (pass: CompileSettings["pass"]): CompileSettings => {
      const routines = new Map<MessageType, Routine<boolean>>();
      // The content of an Any is traced as a single value, so it is read by an untraced routine.
      const getRoutine = (type: MessageType): Routine<boolean> =>
        getOrCompute(routines, type, () => compile(type, this.passes[pass === "traced" ? "merged" : pass]));
      return { descriptors, protoNames, connectTypes, pass, getRoutine };
    };
    this.descriptors = descriptors;
    this.passes = {
      optimistic: createSettings("optimistic"),
      merged: createSettings("merged"),
      traced: createSettings("traced"),
    };
  }

  of(fullName: string): BodyType | undefined {
    return getOrCompute(this.bodies, fullName, () => {
      const type = this.descriptors.message(fullName);
      return type && this.createBody(type);
    });
  }

  private createBody(type: MessageType): BodyType {
    const { descriptors, passes } = this;
    const optimistic = passes.optimistic.getRoutine(type);
    return {
      name: type.fullName.slice(type.fullName.lastIndexOf(".") + 1),
      fullName: type.fullName,
      takesList: ["ListValue", "Value"].includes(classifyWellKnown(type) ?? ""),
      traced: once(() => compile(type, passes.traced)),
      plan: once(() => planProtobuf(type, passes.optimistic)),
      encode: (value, out, warn) => new Encoder(passes.optimistic, out, warn).message(value, type),
      transcode(from, out) {
        const { bytes, at: start, end } = from;
        const written = out.at;
        const noteCount = from.notes.length;
        if (optimistic(from, out, 0)) return;
        // A field or a map key occurred twice. Discard the output, merge the occurrences, and decode the result.
        out.at = written;
        from.notes.length = noteCount;
        const merged = mergeDuplicateFields(type, { bytes, start, end }, descriptors);
        if (!passes.merged.getRoutine(type)(from.open(merged.bytes), out, 0)) {
          throw new DecodeError("An entry of a map holds more than a key and a value.");
        }
        const warning = describeRepeatedField(type, { bytes, start, end });
        if (warning) from.note(warning);
        from.open(bytes, end, end);
      },
    };
  }
}
