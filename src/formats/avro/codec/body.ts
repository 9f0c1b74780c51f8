import { ROOT_PATH } from "../../../compat/outline.js";
import { once } from "../../../text/collections.js";
import type { BodyType } from "../../shared/wire/body.js";
import { ValueError } from "../../shared/wire/errors.js";
import { Reader } from "../../shared/wire/reader.js";
import { Writer } from "../../shared/wire/writer.js";
import { type AvroType, collectTypes, isNamed } from "../schema/model.js";
import { compile, compileSkip } from "./compile.js";
import { Encoder, fits } from "./encode.js";
import { planAvro } from "./plan.js";
import { findRendering } from "./renderings.js";
import { type Resolution, resolveSteps, type Steps } from "./steps.js";

/** A body type that decodes the writer's data as the reader's type, and encodes with the writer's type. */
export function avroBody(writer: AvroType, options: Partial<Omit<Resolution, "writer">> = {}): BodyType {
  const { reader = writer, style = "plain", unsized = false } = options;
  const steps = resolveSteps({ writer, reader, style, unsized }, printOnce);
  const branches = writer.kind === "union" ? writer.branches.map(({ type }) => type) : [writer];
  const hasConnectTypes = once(() =>
    [...collectTypes(writer)].some((type) => !findRendering(type) && findRendering(type, "connect")),
  );
  return {
    name: isNamed(reader) ? reader.name : ROOT_PATH,
    transcode: compile(steps),
    plan: once(() => planAvro(steps)),
    traced: once(() => compile(steps, true)),
    skipper: unsized ? undefined : once(() => compileSkip(writer)),
    takesList: branches.some(({ kind }) => kind === "array"),
    encode(value, out, warn) {
      const start = out.at;
      const encoder = new Encoder(style, out, { findsWarnings: warn !== undefined });
      try {
        encoder.write(value, writer);
      } catch (error) {
        if (error instanceof ValueError && style === "plain" && hasConnectTypes() && fits(value, writer, "connect"))
          error.message += " For values as decode --connect-types prints them, add that flag.";
        throw error;
      }
      for (const warning of encoder.warnings) warn?.(warning);
      if (!unsized) return;
      const sized = new Reader().open(out.cut(start));
      out.append(sized.buffer(sized.signed()));
    },
  };
}

function printOnce(steps: Steps, bytes: Uint8Array): string {
  const out = new Writer();
  compile(steps)(new Reader().open(bytes), out, 0);
  return out.cut(0).toString();
}
