import { isBreaking, type Mismatch } from "../../compat/finding.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { applyRules, type RuleContext } from "../../compat/rule.js";
import { allBest, PairMap } from "../../text/collections.js";
import { fieldAmbiguous, fieldRules } from "./field-rules.js";
import { kinship, namesMatch, PROMOTIONS } from "./kinship.js";
import { type AvroType, isNamed, type RecordType, type Slot, type UnionType } from "./model.js";
import type { Clash } from "./pairs.js";
import { hasSideEffects } from "./side-effects.js";
import { clashRules, enumRules, fixedRules, nameRules } from "./type-rules.js";

/** Avro's schema resolution, walked in the registry's order but keeping the causes that it drops. */
export function checkSchemas(pair: { reader: Slot; writer: Slot }, context: RuleContext): Mismatch[] {
  const { reader, writer } = pair;
  const resolver = new Resolver(context);
  const path = isNamed(reader.type) ? reader.type.name : ROOT_PATH;
  const outcome = resolver.resolve(reader, writer, { path, whole: pair });
  return [...flatten(outcome), ...resolver.fatal];
}

interface Outcome {
  readonly readable: boolean;
  readonly mismatches: readonly Mismatch[];
  readonly parts: readonly Outcome[];
  /** The registry reports all that fails below a reader's union as one missing branch. */
  readonly inUnion?: boolean;
  /** The registry holds two unrelated records against each other field by field, but the cause is one. */
  readonly toldAs?: () => Outcome;
}

type Site = Pick<Clash, "path" | "whole">;

const READABLE: Outcome = { readable: true, mismatches: [], parts: [] };

class Resolver {
  /** An ambiguous alias fails the whole check, even in a union branch that was only tried. */
  readonly fatal: Mismatch[] = [];
  private readonly outcomes = new PairMap<AvroType, Outcome>();

  constructor(private readonly context: RuleContext) {}

  resolve(reader: Slot, writer: Slot, site: Site): Outcome {
    const { type: readerType } = reader;
    const { type: writerType } = writer;
    if (readerType.kind !== "union" && writerType.kind !== "union") {
      if (PROMOTIONS[writerType.kind]?.includes(readerType.kind)) return READABLE;
      if (readerType.kind !== writerType.kind) return this.clash(reader, writer, site);
      if (!isNamed(readerType) && !("element" in readerType)) return READABLE;
    }
    // As in the registry, a pair under comparison passes, and an outcome that leant on that is never revised.
    const known = this.outcomes.get(readerType, writerType);
    if (known) return known;
    this.outcomes.set(readerType, writerType, READABLE);
    const outcome = this.resolveContents(reader, writer, site);
    this.outcomes.set(readerType, writerType, outcome);
    return outcome;
  }

  private resolveContents(readerSlot: Slot, writerSlot: Slot, site: Site): Outcome {
    const { context } = this;
    const { type: reader } = readerSlot;
    const { type: writer } = writerSlot;
    if (writer.kind === "union") {
      const parts = writer.branches.map((branch) =>
        reader.kind === "union"
          ? this.chooseBranch(readerSlot, reader, branch, site)
          : this.resolve(readerSlot, branch, site),
      );
      return outcomeOf([], parts);
    }
    if (reader.kind === "union") return this.chooseBranch(readerSlot, reader, writerSlot, site);
    if ("element" in reader && "element" in writer) return this.resolve(reader.element, writer.element, site);
    if (!isNamed(reader) || !isNamed(writer)) return READABLE;

    const { path } = site;
    const names = applyRules(nameRules, { reader, writer, path }, context);
    if (reader.kind === "record" && writer.kind === "record") {
      const fields = this.resolveFields(reader, writer);
      const outcome = outcomeOf(names, [fields]);
      const isAnotherRecord = !fields.readable && kinship(reader, writer, site.whole.writer.type) === 0;
      return isAnotherRecord ? { ...outcome, toldAs: () => this.clash(readerSlot, writerSlot, site) } : outcome;
    }
    if (reader.kind === "enum" && writer.kind === "enum") {
      names.push(...applyRules(enumRules, { reader, writer, path }, context));
    } else if (reader.kind === "fixed" && writer.kind === "fixed") {
      names.push(...applyRules(fixedRules, { reader, writer, path }, context));
    }
    return outcomeOf(names, []);
  }

  private resolveFields(reader: RecordType, writer: RecordType): Outcome {
    const written = new Map(writer.fields.map((field) => [field.name, field]));
    const parts = reader.fields.map((field) => {
      const path = `${reader.name}.${field.name}`;
      const names = field.aliases.length > 0 ? [field.name, ...new Set(field.aliases)] : [field.name];
      const hits = names.map((name) => written.get(name)).filter((hit) => hit !== undefined);
      const [hit, rival] = hits;
      if (hit && !rival) {
        return this.resolve(field.slot, hit.slot, { path, whole: { reader: field.slot, writer: hit.slot } });
      }
      const mismatches = applyRules(fieldRules, { reader, writer, path, field, hits }, this.context);
      this.fatal.push(...mismatches.filter(({ rule }) => rule === fieldAmbiguous));
      return outcomeOf(mismatches, []);
    });
    return outcomeOf([], parts);
  }

  private chooseBranch(readerSlot: Slot, union: UnionType, writer: Slot, site: Site): Outcome {
    const { kind } = writer.type;
    const candidates = union.branches.filter(({ type }) => type.kind === kind || PROMOTIONS[kind]?.includes(type.kind));
    const isMisnamed = ({ type }: Slot): boolean =>
      isNamed(type) && isNamed(writer.type) && !namesMatch(type, writer.type);
    for (const branch of candidates) {
      // Trying every pair of two long lists of records takes seconds, and a wrong name is certain to fail.
      if (isMisnamed(branch) && !hasSideEffects(branch.type)) continue;
      const outcome = this.resolve(branch, writer, site);
      if (outcome.readable) return outcome;
    }
    const kinshipOf = ({ type }: Slot): number => kinship(type, writer.type, site.whole.writer.type);
    const namesakes = candidates.filter((branch) => !isMisnamed(branch));
    const [nearest] = allBest(namesakes.length > 0 ? namesakes : candidates, kinshipOf);
    const parts = [
      nearest && kinshipOf(nearest) > 0 ? this.resolve(nearest, writer, site) : this.clash(readerSlot, writer, site),
    ];
    return { readable: false, mismatches: [], parts, inUnion: true };
  }

  private clash(reader: Slot, writer: Slot, site: Site): Outcome {
    return outcomeOf(applyRules(clashRules, { reader, writer, ...site }, this.context), []);
  }
}

function outcomeOf(mismatches: readonly Mismatch[], all: readonly Outcome[]): Outcome {
  const parts = all.filter((part) => part !== READABLE);
  if (mismatches.length === 0 && parts.length === 0) return READABLE;
  return { readable: !mismatches.some(isBreaking) && parts.every((part) => part.readable), mismatches, parts };
}

/** `verbatim` gives the mismatches as the registry finds them, for the sake of their codes. */
function flatten(root: Outcome, verbatim = false): Mismatch[] {
  const found: Mismatch[] = [];
  const seen = { inUnion: new Set<Outcome>(), outside: new Set<Outcome>() };
  const collect = (outcome: Outcome, inUnion: boolean): void => {
    const visited = inUnion ? seen.inUnion : seen.outside;
    if (visited.has(outcome)) return;
    visited.add(outcome);
    const summary = verbatim ? undefined : outcome.toldAs?.();
    const codesOf = (mismatch: Mismatch): readonly string[] => {
      if (inUnion && mismatch.registryCodes.length > 0) return ["MISSING_UNION_BRANCH"];
      return summary ? flatten(outcome, true).flatMap(({ registryCodes }) => registryCodes) : mismatch.registryCodes;
    };
    const { mismatches, parts } = summary ?? outcome;
    for (const mismatch of mismatches) found.push({ ...mismatch, registryCodes: codesOf(mismatch) });
    for (const part of parts) collect(part, inUnion || outcome.inUnion === true);
  };
  collect(root, false);
  return found;
}
