import { SchemaproofError } from "../../errors.js";
import type { BundledSchema } from "../../formats/codecs.js";
import type { Harm } from "../../formats/wire/harm.js";
import { DeadLetterFile, deadLetterOf } from "../dead-letter.js";
import { bySubject } from "../encode/destination.js";
import type { FailureEvent } from "../events.js";
import { Intake, type Message } from "../intake.js";
import { SchemaSource } from "../schema-source.js";
import { type Target, targetOf } from "../target.js";
import type { EvidenceOptions, EvidenceReport } from "./options.js";
import { Tally } from "./tally.js";

export interface Judge {
  /** Adds to `found` what befalls a message. */
  judge(message: Message, found: Set<Harm>): void;
  /** Says more of the message that was judged last, which failed. */
  failure?(): FailureEvent | undefined;
}

export interface Method {
  judgeBy(target: Target, writer: Target | undefined): Judge;
  /** Whether a message whose own schema is not to be had may be taken for one of the target's. */
  assumesTarget(target: BundledSchema): boolean;
}

/** What `validate` and `replay` share: they differ only in how one message is judged. */
export async function examine(options: EvidenceOptions, method: Method): Promise<EvidenceReport> {
  const { schema: file, subject, writerSchema, deadLetter, onRemark } = options;
  const name = file ?? subject;
  if (name === undefined || (file !== undefined && subject !== undefined)) {
    throw new SchemaproofError(name === undefined ? "No schema is named." : "The schema is named in two ways.", {
      fix: "Give --schema or --subject.",
    });
  }
  const source = new SchemaSource(options);
  let deadLetters: DeadLetterFile | undefined;
  try {
    const schema = file === undefined ? (await bySubject(name, source)).schema : await source.file(file);
    const target = await targetOf(schema, source, options);
    const writer =
      writerSchema === undefined ? undefined : await targetOf(await source.file(writerSchema), source, options);
    const judge = method.judgeBy(target, writer);
    const intake = await Intake.open(
      { ...options, schema: writerSchema },
      {
        source,
        fallback: method.assumesTarget(schema) ? { schema, name } : undefined,
        takesList: (writer ?? target).type.takesList,
        onNote: onRemark,
      },
    );
    deadLetters =
      deadLetter === undefined ? undefined : new DeadLetterFile(deadLetter, options.cwd ?? "", intake.input.sources);

    const [tally, found] = [new Tally(options.samples ?? true), new Set<Harm>()];
    await intake.each((message) => {
      if (found.size > 0) found.clear();
      judge.judge(message, found);
      const harm = tally.add(message, found);
      if (!harm) return;
      const { entry } = message;
      const told = judge.failure?.();
      if (told) onRemark?.(told);
      deadLetters?.add(
        deadLetterOf(
          entry,
          told ?? { kind: "failure", position: entry.position, path: harm.path, reason: harm.message },
        ),
      );
    });
    return await tally.report(source);
  } finally {
    deadLetters?.close();
    await source.close();
  }
}
