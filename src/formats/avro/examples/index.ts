import type { Buffer } from "node:buffer";
import {
  AMONG_OTHERS,
  type Budget,
  type Claim,
  type Evidence,
  type ExampleFinder,
  harmless,
  NONE_FOUND,
  readersIn,
} from "../../../compat/example.js";
import { isBreaking, spanOf } from "../../../compat/finding.js";
import { once } from "../../../text/collections.js";
import { contains } from "../../../text/source.js";
import { shorten } from "../../../text/wording.js";
import { type BodyType, readBody } from "../../wire/body.js";
import { avroBody } from "../codec/body.js";
import type { Slot } from "../model.js";
import { misunderstanding } from "./sense.js";
import { type Site, Sites } from "./sites.js";
import { pathTo, type Trial, trialsAt } from "./trials.js";
import { Values } from "./values.js";
import { AvscWriter } from "./write.js";

export const findExamples: ExampleFinder<Slot> = (pair, budget) => {
  const finder = once(() => new Finder(pair, budget));
  return (claim) => finder().evidenceFor(claim);
};

/** What compiling the code for one trial costs, in the steps of a budget. */
const STEPS_TO_COMPILE = 400;
const MAX_TRIALS = 8;

interface Harm {
  readonly trial: Trial;
  readonly isRefusal: boolean;
  readonly outcome: string;
}

class Finder {
  private readonly sites: Sites;
  private readonly values: Values;
  private readonly avsc: AvscWriter;
  private readonly asWritten: BodyType;
  private readonly asRead: BodyType;

  constructor(
    private readonly root: Site,
    private readonly budget: Budget,
  ) {
    this.sites = new Sites(root);
    this.values = new Values(budget);
    this.avsc = new AvscWriter(budget);
    this.asWritten = avroBody(root.writer.type);
    this.asRead = avroBody(root.writer.type, { reader: root.reader.type });
  }

  evidenceFor(claim: Claim): Evidence {
    const site = this.sites.of(claim);
    const harm = site && this.worstAt(site, claim);
    if (!site || !harm) return site && aliasesItself(site, claim) ? OWN_ALIAS : NONE_FOUND;

    const whole = harm.trial.whole();
    const message = whole === undefined ? undefined : this.values.around(site, whole);
    if (message === undefined) return NONE_FOUND;
    const bytes = this.avsc.write(this.root.writer.type, message);
    const [written, read] = [jsonOf(this.asWritten, bytes), jsonOf(this.asRead, bytes)];
    if (written === undefined || (read !== undefined && harm.isRefusal)) return NONE_FOUND;
    const outcome = read === undefined && !harm.isRefusal ? `${harm.outcome} ${AMONG_OTHERS}` : harm.outcome;
    return { example: { json: written, hex: bytes.toString("hex"), outcome } };
  }

  /** A refusal beats a misreading: bytes and text print differently even where they are the same. */
  private worstAt(site: Site, claim: Claim): Harm | undefined {
    let misreading: Harm | undefined;
    let count = 0;
    for (const trial of trialsAt(site, claim, this.values)) {
      const harm = this.run(trial, site, claim);
      if (harm?.isRefusal) return harm;
      misreading ??= harm;
      if (++count === MAX_TRIALS) break;
    }
    return isBreaking(claim) ? undefined : misreading;
  }

  private run(trial: Trial, site: Site, claim: Claim): Harm | undefined {
    this.budget.spend(STEPS_TO_COMPILE);
    const { writer, reader, fields } = trial;
    const bytes = this.avsc.write(writer, trial.value);
    const read = readBody(avroBody(writer, { reader }), bytes);
    const who = readersIn(claim);
    if ("fault" in read) {
      const reason = read.fault.reason.replace(/^./, (first) => first.toLowerCase());
      return { trial, isRefusal: true, outcome: `${who} fail at ${pathTo(site)}: ${reason}` };
    }
    const written = jsonOf(avroBody(writer), bytes);
    const misread = (outcome: string): Harm => ({ trial, isRefusal: false, outcome: `${who} ${outcome}.` });
    if (written === undefined) return undefined;
    if (!fields) {
      const effect = written === read.json ? misunderstanding(trial) : `as ${shorten(read.json)}`;
      return effect === undefined ? undefined : misread(`read ${pathTo(site)}, ${shorten(written)}, ${effect}`);
    }
    const [before, after] = [written, read.json].map(onlyValueOf);
    const path = pathTo(site, fields.read.name);
    if (!fields.written) return misread(`read ${path}, which the message lacks, as ${after}`);
    return before === after
      ? undefined
      : misread(`drop ${fields.written.name}, ${before}, and read ${path} as ${after}`);
  }
}

function jsonOf(body: BodyType, bytes: Buffer): string | undefined {
  const reading = readBody(body, bytes);
  return "json" in reading && reading.leftover === 0 ? reading.json : undefined;
}

/** Of a record with one field. A name holds no colon. */
function onlyValueOf(json: string): string {
  return shorten(json.slice(json.indexOf(":") + 1, -1));
}

const OWN_ALIAS = harmless("it counts a field's name, and the same name among its aliases, as two matches");

function aliasesItself({ reader, writer }: Site, claim: Claim): boolean {
  if (claim.rule.id !== "avro/field-alias-ambiguous" || reader.type.kind !== "record") return false;
  const field = reader.type.fields.find(({ node }) => contains(node, spanOf(claim.reader)));
  const written = writer.type.kind === "record" ? writer.type.fields : [];
  return field?.aliases.every((alias) => alias === field.name || written.every(({ name }) => name !== alias)) ?? false;
}
