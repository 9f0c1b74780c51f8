import type { Codec } from "../../formats/shared/wire/codec.js";
import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { SchemaproofError } from "../../text/errors.js";
import { DeadLetterFile, toDeadLetter } from "../inputs/dead-letter.js";
import { type Message, MessageStream } from "../message-stream.js";
import type { FailureEvent } from "../records/events.js";
import { note } from "../records/record.js";
import { describeRules, enabledRules } from "../rules/active-rules.js";
import { type CompiledSchema, compileSchema } from "../schemas/compiled-schema.js";
import { requireSchemaBySubject } from "../schemas/lookup.js";
import { isFolder } from "../schemas/schema-loader.js";
import { SchemaSource } from "../schemas/schema-source.js";
import { emptyInputError, isTombstone } from "./empty-input.js";
import type { EvidenceOptions, EvidenceReport } from "./options.js";
import { Tally } from "./tally.js";

export interface MessageChecker {
  /** Adds the message's problems to `problems`. */
  check(message: Message, problems: Set<ReadProblem>): void;
  /** Details of the last message, after it has failed. */
  lastFailure?(): FailureEvent | undefined;
}

/** All that differs between `validate` and `replay`. */
export interface CheckStrategy {
  createChecker(schema: CompiledSchema, writer: CompiledSchema | undefined): MessageChecker | Promise<MessageChecker>;
  /** Whether a message whose own schema cannot be found may be read with the schema under test. */
  canBeFallback(codec: Codec): boolean;
}

/** Checks every message of the input against the schema that `options` names, and counts the results. */
export async function checkMessages(options: EvidenceOptions, strategy: CheckStrategy): Promise<EvidenceReport> {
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
    const schema =
      file === undefined ? (await requireSchemaBySubject(name, source.registry)).schema : await source.file(file);
    const compiled = await compileSchema(schema, source, options);
    for (const warning of compiled.codec.warnings ?? []) onRemark?.(note(warning));
    const rules = enabledRules(schema.ruleSet);
    if (rules.length > 0)
      onRemark?.(note(`Only the schema of ${schema.label} is checked, and not ${describeRules(rules)}.`));
    const writer =
      writerSchema === undefined || isFolder(writerSchema, source)
        ? undefined
        : await compileSchema(await source.file(writerSchema), source, options);
    const checker = await strategy.createChecker(compiled, writer);
    const messages = await MessageStream.open(
      { ...options, schema: writerSchema },
      {
        source,
        fallback: strategy.canBeFallback(compiled.codec) ? { schema, name } : undefined,
        valueSchema: writer ?? compiled,
        onNote: onRemark,
      },
    );
    deadLetters =
      deadLetter === undefined ? undefined : new DeadLetterFile(deadLetter, options, messages.input.sources);

    const [tally, problems] = [new Tally(options.samples ?? true), new Set<ReadProblem>()];
    const reportFailure = async (failure: FailureEvent, message: Message): Promise<void> => {
      await onRemark?.({ ...failure, ...(options.samples !== false && (await messages.describe(message))) });
    };
    let hasMessage = false;
    await messages.forEachMessage((message) => {
      hasMessage ||= !isTombstone(message);
      if (problems.size > 0) problems.clear();
      checker.check(message, problems);
      const failure = tally.add(message, problems);
      if (!failure) return undefined;
      const { entry } = message;
      const detailed = checker.lastFailure?.();
      deadLetters?.add(
        toDeadLetter(
          entry,
          detailed ?? { kind: "failure", position: entry.position, path: failure.path, reason: failure.message },
        ),
      );
      return detailed && onRemark && reportFailure(detailed, message);
    });
    const report = await tally.report(source.registry);
    if (!hasMessage && !options.allowEmpty) throw emptyInputError(options, report.total);
    return report;
  } finally {
    deadLetters?.close();
    await source.close();
  }
}
