import { ROOT_PATH } from "../../../compat/outline.js";
import { once } from "../../../text/collections.js";
import type { BodyType } from "../../wire/body.js";
import { Reader } from "../../wire/reader.js";
import { type AvroType, isNamed } from "../model.js";
import { compile, compileSkip, type Reading } from "./compile.js";
import { Encoder } from "./encode.js";

/** Data of the writer's type, printed as the reader's type would have it. It is encoded in the writer's. */
export function avroBody(writer: AvroType, options: Partial<Omit<Reading, "writer">> = {}): BodyType {
  const { reader = writer, style = "plain", unsized = false } = options;
  const reading = { writer, reader, style, unsized };
  const branches = writer.kind === "union" ? writer.branches.map(({ type }) => type) : [writer];
  return {
    name: isNamed(reader) ? reader.name : ROOT_PATH,
    transcode: compile(reading),
    traced: once(() => compile(reading, true)),
    skipper: unsized ? undefined : once(() => compileSkip(writer)),
    takesList: branches.some(({ kind }) => kind === "array"),
    encode(value, out) {
      const start = out.at;
      new Encoder(style, out).write(value, writer);
      if (!unsized) return;
      const sized = new Reader().open(out.cut(start));
      out.append(sized.buffer(sized.signed()));
    },
  };
}
