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
import type { Span } from "../../../text/source.js";
import { readBody } from "../../wire/body.js";
import type { ProtoSchema } from "../build.js";
import { ProtobufBodies } from "../codec/bodies.js";
import { Descriptors, type MessageType } from "../codec/descriptors.js";
import { isMapEntry, type Message, type ProtoFile } from "../model.js";
import { fullNameOf, type Located } from "../type-table.js";
import { descend, harmTo, refusal } from "./harm.js";
import { rootOf, type Site, Sites } from "./sites.js";
import { cutDown, meansTheSame, type Trial, trialsAt } from "./trials.js";
import { type Fields, Values } from "./values.js";
import { Wire } from "./wire.js";

export const findExamples: ExampleFinder<ProtoSchema> = (pair, budget) => {
  const finder = once(() => new Finder(pair.writer, pair.reader, budget));
  return (claim) =>
    claim.rule.id === "protobuf/package-changed"
      ? harmless("it compares the names of packages, which the bytes do not carry")
      : finder().evidenceFor(claim);
};

class Finder {
  private readonly writerTypes: Descriptors;
  private readonly sites: Sites;
  private readonly values: Values;
  private readonly writing: Wire;
  private readonly reading: Wire;
  private readonly bodies: ProtobufBodies;

  constructor(
    private readonly writer: ProtoSchema,
    reader: ProtoSchema,
    budget: Budget,
  ) {
    const [ours, theirs] = [new Descriptors(writer, [writer.root]), new Descriptors(reader, [reader.root])];
    const roots = messagesOf(writer.root).flatMap((definition): Site[] => {
      const written = ours.message(fullNameOf({ definition, file: writer.root }));
      const read = theirs.message(fullNameOf({ definition, file: reader.root }));
      return written && read ? [{ writer: written, reader: read }] : [];
    });
    this.writerTypes = ours;
    this.sites = new Sites(roots);
    this.values = new Values(budget);
    [this.writing, this.reading] = [new Wire(writer, budget), new Wire(reader, budget)];
    this.bodies = new ProtobufBodies(writer, { protoNames: true });
  }

  evidenceFor(claim: Claim): Evidence {
    if (claim.rule.id === "protobuf/message-missing") return this.unknownType(claim);
    const focus = this.sites.of(claim);
    if (!focus) return NONE_FOUND;
    let isHarmless = isBreaking(claim);
    for (const trial of trialsAt(focus, claim, this.values)) {
      for (const [setting, harm] of this.harmsIn(trial, claim)) {
        const evidence = this.inRecord(trial, setting, harm, claim);
        if (evidence) return evidence;
        isHarmless = false;
      }
      isHarmless &&= meansTheSame(trial);
    }
    return isHarmless ? harmless("it compares names, labels and oneofs, which the bytes do not carry") : NONE_FOUND;
  }

  /** Each setting that does harm where the two messages have no other fields. */
  private *harmsIn(trial: Trial, claim: Claim): Iterable<[Fields, string]> {
    const { site, numbers } = trial;
    const [writer, reader] = [cutDown(site.writer, numbers), cutDown(site.reader, numbers)];
    for (const setting of trial.settings) {
      const bytes = this.writing.write(writer, setting);
      const [written, read] = [this.writing.read(writer, bytes), this.reading.read(reader, bytes)];
      if (written instanceof Error) continue;
      const harm = read instanceof Error ? refusal(site, numbers[0], read) : firstHarm(trial, { written, read }, claim);
      if (harm) yield [setting, harm];
    }
  }

  /** The harm must also be done to a whole record. */
  private inRecord(trial: Trial, setting: Fields, harm: string, claim: Claim): Evidence | undefined {
    const root = rootOf(trial.site);
    const record = this.record(root.writer, this.values.around(trial.site, setting));
    if (!record) return undefined;
    const read = this.reading.read(root.reader, record.bytes);
    const isRefused = read instanceof Error;
    if (!isRefused && !firstHarm(trial, descend(trial.site, { written: record.written, read }), claim))
      return undefined;
    const outcome = `${readersIn(claim)} ${harm}.${isRefused && !harm.startsWith("fail") ? ` ${AMONG_OTHERS}` : ""}`;
    return { example: { ...record.example, outcome } };
  }

  private unknownType(claim: Claim): Evidence {
    const located = this.messages().get(spanOf(claim.writer));
    const type = located && this.writerTypes.message(fullNameOf(located));
    const record = type && this.record(type, this.values.smallest(type));
    if (!record) return NONE_FOUND;
    return {
      example: {
        ...record.example,
        outcome: `${readersIn(claim)} have no message ${located.definition.path} to read it as.`,
      },
    };
  }

  /** The messages of the root and of the imports that it uses, by their names. */
  private readonly messages = once(() => {
    const { root, types } = this.writer;
    const files = new Set([
      root,
      ...this.sites.all.flatMap((site) => types.find(`.${site.writer.fullName}`, "")?.file ?? []),
    ]);
    const all = [...files].flatMap((file) => messagesOf(file).map((definition) => ({ definition, file })));
    return new Map<Span, Located>(all.map((located) => [located.definition.name, located]));
  });

  /** `undefined` unless the writer's own schema reads it back. */
  private record(type: MessageType, fields: Fields) {
    const bytes = this.writing.write(type, fields);
    const written = this.writing.read(type, bytes);
    const body = this.bodies.of(type.fullName);
    const printed = body && readBody(body, bytes);
    if (written instanceof Error || !printed || "fault" in printed) return undefined;
    return { bytes, written, example: { json: printed.json, hex: bytes.toString("hex"), type: type.fullName } };
  }
}

function firstHarm({ site, numbers }: Trial, reading: Parameters<typeof harmTo>[2], claim: Claim): string | undefined {
  return numbers.map((number) => harmTo(site, number, reading, !isBreaking(claim))).find(Boolean);
}

/** A file's messages, the outer ones first. */
function messagesOf(file: ProtoFile): Message[] {
  const owners: (ProtoFile | Message)[] = [file];
  for (const { types } of owners)
    owners.push(...types.filter((type): type is Message => type.kind === "message" && !isMapEntry(type)));
  return owners.slice(1) as Message[];
}
