// Finds a message that shows an Avro finding. The search knows a finding by its two spans, so it serves any rule:
// 1. sites.ts finds the place in a message where the types at those spans meet.
// 2. trials.ts cuts both schemas down to that place, and values.ts proposes values for it.
// 3. write.ts encodes each value with avsc, and our decoder reads it with the reader's type.
// 4. A value that fails or changes is embedded in the smallest whole message, which is read again to confirm it.
// If no value fails or changes, the result is "none found".

import type { Buffer } from "node:buffer";
import { isBreaking } from "../../../compat/diagnostic.js";
import {
  describeReaders,
  type ExampleFinder,
  type ExampleRequest,
  type ExampleResult,
  HIDDEN_BY_OTHER_FINDING,
  NONE_FOUND,
  type StepBudget,
} from "../../../compat/example.js";
import { once } from "../../../text/collections.js";
import { shorten } from "../../../text/wording.js";
import { type BodyType, readBody } from "../../shared/wire/body.js";
import { avroBody } from "../codec/body.js";
import { findMisreadDecimal } from "../schema/decimal-default.js";
import { areEqual } from "../schema/equality.js";
import type { Field, Slot } from "../schema/model.js";
import { CLASH_TO_COME, findAliasClash, isAcceptedAmbiguity } from "./alias-clash.js";
import { aliasesItself, HARMLESS_RULES, OWN_ALIAS } from "./harmless.js";
import { describeLogicalMisread } from "./logical-misreads.js";
import { type Site, Sites } from "./sites.js";
import { formatSitePath, generateTrials, type Trial } from "./trials.js";
import { Values } from "./values.js";
import { AvscWriter } from "./write.js";

export const findExamples: ExampleFinder<Slot> = (pair, budget) => {
  const search = once(() => new ExampleSearch(pair, budget));
  return (request) => HARMLESS_RULES.get(request.rule.id) ?? search().findExample(request);
};

/** The cost of compiling one trial's decoder, in budget steps. */
const STEPS_TO_COMPILE = 400;
const MAX_TRIALS = 8;

interface TrialResult {
  readonly trial: Pick<Trial, "whole">;
  readonly isRefusal: boolean;
  readonly outcome: string;
}

class ExampleSearch {
  private readonly sites: Sites;
  private readonly values: Values;
  private readonly avsc: AvscWriter;
  private readonly asWritten: BodyType;
  private readonly asRead: BodyType;

  constructor(
    private readonly root: Site,
    private readonly budget: StepBudget,
  ) {
    this.sites = new Sites(root);
    this.values = new Values(budget);
    this.avsc = new AvscWriter(budget);
    this.asWritten = avroBody(root.writer.type);
    this.asRead = avroBody(root.writer.type, { reader: root.reader.type });
  }

  findExample(request: ExampleRequest): ExampleResult {
    const site = this.sites.find(request);
    const isAmbiguity = isAcceptedAmbiguity(request);
    if (isAmbiguity && areEqual(this.root.writer.type, this.root.reader.type)) return CLASH_TO_COME;
    const result = site && (isAmbiguity ? this.showClash(site, request) : this.runTrials(site, request));
    if (!site || !result) return site && aliasesItself(site, request) ? OWN_ALIAS : NONE_FOUND;

    const whole = result.trial.whole();
    const message = whole === undefined ? undefined : this.values.embed(site, whole);
    if (message === undefined) return NONE_FOUND;
    const bytes = this.avsc.write(this.root.writer.type, message);
    const [written, read] = [decodeToJson(this.asWritten, bytes), decodeToJson(this.asRead, bytes)];
    if (written === undefined || (read !== undefined && result.isRefusal)) return NONE_FOUND;
    const outcome =
      read === undefined && !result.isRefusal ? `${result.outcome} ${HIDDEN_BY_OTHER_FINDING}` : result.outcome;
    return { example: { json: written, hex: bytes.toString("hex"), outcome } };
  }

  /** Our decoder reads such a message, by the field's own name, so no trial would show what Java does. */
  private showClash(site: Site, request: ExampleRequest): TrialResult | undefined {
    const name = findAliasClash(site, request);
    if (name === undefined) return undefined;
    const outcome = `${describeReaders(request)} in Java fail on every message: with the aliases applied, ${formatSitePath(site)} has two fields named ${name}.`;
    return { trial: { whole: () => this.values.smallest(site.writer.type) }, isRefusal: false, outcome };
  }

  /**
   * Prefers a failure to a changed value, since bytes and strings print differently even when their content is equal.
   */
  private runTrials(site: Site, request: ExampleRequest): TrialResult | undefined {
    let misreading: TrialResult | undefined;
    let count = 0;
    for (const trial of generateTrials(site, request, this.values)) {
      const result = this.run(trial, site, request);
      if (result?.isRefusal) return result;
      misreading ??= result;
      if (++count === MAX_TRIALS) break;
    }
    return isBreaking(request) ? undefined : misreading;
  }

  private run(trial: Trial, site: Site, request: ExampleRequest): TrialResult | undefined {
    this.budget.spend(STEPS_TO_COMPILE);
    const { writer, reader, fields } = trial;
    const bytes = this.avsc.write(writer, trial.value);
    const read = readBody(avroBody(writer, { reader }), bytes);
    const readers = describeReaders(request);
    if ("fault" in read) {
      const reason = read.fault.reason.replace(/^./, (first) => first.toLowerCase());
      return { trial, isRefusal: true, outcome: `${readers} fail at ${formatSitePath(site)}: ${reason}` };
    }
    const written = decodeToJson(avroBody(writer), bytes);
    const misread = (outcome: string): TrialResult => ({ trial, isRefusal: false, outcome: `${readers} ${outcome}.` });
    if (written === undefined) return undefined;
    if (!fields) {
      const effect = written === read.json ? describeLogicalMisread(trial) : `as ${shorten(read.json)}`;
      return effect === undefined ? undefined : misread(`read ${formatSitePath(site)}, ${shorten(written)}, ${effect}`);
    }
    const [before, after] = [written, read.json].map(extractFieldValue);
    const path = formatSitePath(site, fields.read.name);
    if (!fields.written)
      return misread(`read ${path}, which the message lacks, as ${describeDefault(fields.read, after)}`);
    if (before === after) return undefined;
    return fields.isFilled
      ? misread(`read ${path}, ${before}, as ${after}`)
      : misread(`drop ${fields.written.name}, ${before}, and read ${path} as ${after}`);
  }
}

function decodeToJson(body: BodyType, bytes: Buffer): string | undefined {
  const reading = readBody(body, bytes);
  return "json" in reading && reading.leftover === 0 ? reading.json : undefined;
}

/** The decoder prints Kafka Connect's decimals as plain bytes, which would hide the number that Connect reads. */
function describeDefault(field: Field, json = ""): string {
  const number = field.default && findMisreadDecimal(field.default, field.slot)?.number;
  return number && !json.includes(number) ? `${json}, whose bytes stand for ${number}` : json;
}

/** The value in the JSON of a record with one field. */
function extractFieldValue(json: string): string {
  return shorten(json.replace(/^\{"(?:[^"\\]|\\.)*":/, "").slice(0, -1));
}
