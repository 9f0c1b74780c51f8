import { once, remember } from "../../../text/collections.js";
import type { BodyType } from "../../wire/body.js";
import { Unreadable } from "../../wire/faults.js";
import type { Routine } from "../../wire/program.js";
import type { ProtoSchema } from "../build.js";
import type { ProtoFile } from "../model.js";
import { compile, type Settings } from "./compile.js";
import { Descriptors, type MessageType } from "./descriptors.js";
import { Encoder } from "./encode.js";
import { regular } from "./regular.js";
import { wellKnown } from "./well-known.js";

interface Options {
  readonly protoNames?: boolean;
  /** The files whose extensions count. The default is the root alone. */
  readonly files?: readonly ProtoFile[];
}

/** The message types of one schema. Each is compiled when it is first used. */
export class ProtobufBodies {
  readonly descriptors: Descriptors;
  private readonly bodies = new Map<string, BodyType | undefined>();
  private readonly passes: Record<Settings["pass"], Settings>;

  constructor(schema: ProtoSchema, { protoNames = false, files = [schema.root] }: Options = {}) {
    const descriptors = new Descriptors(schema, files);
    const settingsOf = (pass: Settings["pass"]): Settings => {
      const routines = new Map<MessageType, Routine<boolean>>();
      // What an Any holds is traced as one value.
      const routineOf = (type: MessageType): Routine<boolean> =>
        remember(routines, type, () => compile(type, this.passes[pass === "traced" ? "regular" : pass]));
      return { descriptors, protoNames, pass, routineOf };
    };
    this.descriptors = descriptors;
    this.passes = { first: settingsOf("first"), regular: settingsOf("regular"), traced: settingsOf("traced") };
  }

  of(fullName: string): BodyType | undefined {
    return remember(this.bodies, fullName, () => {
      const type = this.descriptors.message(fullName);
      return type && this.bodyOf(type);
    });
  }

  private bodyOf(type: MessageType): BodyType {
    const { descriptors, passes } = this;
    const first = passes.first.routineOf(type);
    return {
      name: type.fullName.slice(type.fullName.lastIndexOf(".") + 1),
      fullName: type.fullName,
      takesList: ["ListValue", "Value"].includes(wellKnown(type) ?? ""),
      traced: once(() => compile(type, passes.traced)),
      encode: (value, out) => new Encoder(descriptors, out).message(value, type),
      transcode(from, out) {
        const { bytes, at: start, end } = from;
        const written = out.at;
        if (first(from, out, 0)) return;
        out.at = written;
        from.notes.length = 0;
        const merged = regular(type, { bytes, start, end }, descriptors);
        if (!passes.regular.routineOf(type)(from.open(merged.bytes), out, 0)) {
          throw new Unreadable("An entry of a map holds more than a key and a value.");
        }
        from.open(bytes, end, end);
      },
    };
  }
}
