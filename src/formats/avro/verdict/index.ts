// The registry's verdict on an Avro change. This file walks a reader's and a writer's schema as Avro's
// `SchemaCompatibility` checker does, and hands each pair to the rules in field-rules.ts, name-rules.ts and
// type-rules.ts. pairs.ts has the types of those pairs, and matching.ts says what the registry pairs. side-effects.ts says
// when a failed attempt matters. The other files guess at renames and make the automatic fixes.
//
// The checker is not a reader: it accepts a union if any branch fits, while a reader commits to one branch
// (schema/resolution.ts).

import { isBreaking, type Mismatch } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { applyRules, type RuleContext } from "../../../compat/rule.js";
import { PairMap, PairSet } from "../../../text/collections.js";
import { type AvroType, type Field, isNamed, type RecordType, type Slot, type UnionType } from "../schema/model.js";
import { canPromote } from "../schema/resolution.js";
import { findClosestBranch, findRenamedBranch } from "./branch-renames.js";
import { fieldAmbiguous, fieldRules } from "./field-rules.js";
import { findFieldMatches, isMisnamed, isUncomparable, mustFail } from "./matching.js";
import { nameRules } from "./name-rules.js";
import type { TypeMismatch } from "./pairs.js";
import { fieldsWithSideEffects } from "./side-effects.js";
import { similarity } from "./similarity.js";
import { enumRules, errorRules, fixedRules, typeMismatchRules } from "./type-rules.js";

/** Finds every mismatch in the registry's order, including the causes inside a union, which the registry drops. */
export function checkSchemas(pair: { reader: Slot; writer: Slot }, context: RuleContext): Mismatch[] {
  const { reader, writer } = pair;
  const checker = new Checker(context);
  const path = isNamed(reader.type) ? reader.type.name : ROOT_PATH;
  const outcome = checker.compare(reader, writer, { path, whole: pair });
  return [...flatten(outcome), ...checker.fatal];
}

interface Outcome {
  readonly readable: boolean;
  readonly mismatches: readonly Mismatch[];
  readonly parts: readonly Outcome[];
  /** Set for a reader's union. The registry reports any failure below it as one MISSING_UNION_BRANCH. */
  readonly inUnion?: boolean;
  /** Set for two unrelated records, to report one type change where the registry lists each field's mismatch. */
  readonly reportAs?: () => Outcome;
}

type Location = Pick<TypeMismatch, "path" | "whole">;

const READABLE: Outcome = { readable: true, mismatches: [], parts: [] };
/** Stands for the outcome of a pair that was only tried, until somebody asks what its mismatches are. */
const UNEXPLAINED: Outcome = { readable: false, mismatches: [], parts: [] };

class Checker {
  /** An ambiguous alias or a type that cannot be compared fails the whole check, even in a union branch that was only tried. */
  readonly fatal: Mismatch[] = [];
  private readonly ambiguous = new PairSet<Field | RecordType>();
  private readonly outcomes = new PairMap<AvroType, Outcome>();

  constructor(private readonly context: RuleContext) {}

  compare(reader: Slot, writer: Slot, location: Location): Outcome {
    const { type: readerType } = reader;
    const { type: writerType } = writer;
    if (readerType.kind !== "union" && writerType.kind !== "union") {
      if (canPromote(writerType, readerType)) return READABLE;
      if (isUncomparable(readerType, this.context.dialect)) return this.reportError(reader, writer, location);
      if (readerType.kind !== writerType.kind) return this.reportTypeMismatch(reader, writer, location);
      if (!isNamed(readerType) && !("element" in readerType)) return READABLE;
    }
    // As in the registry, a recursive pair passes while it is being compared, and results that assumed so stay cached.
    const known = this.outcomes.get(readerType, writerType);
    if (known && known !== UNEXPLAINED) return known;
    this.outcomes.set(readerType, writerType, READABLE);
    const outcome = this.compareContents(reader, writer, location);
    this.outcomes.set(readerType, writerType, outcome);
    return outcome;
  }

  private compareContents(readerSlot: Slot, writerSlot: Slot, location: Location): Outcome {
    const { context } = this;
    const { type: reader } = readerSlot;
    const { type: writer } = writerSlot;
    if (writer.kind === "union") {
      const parts = writer.branches.map((branch) =>
        reader.kind === "union"
          ? this.chooseBranch(readerSlot, reader, branch, writerSlot, location)
          : this.compare(readerSlot, branch, location),
      );
      return combine([], parts);
    }
    if (reader.kind === "union") return this.chooseBranch(readerSlot, reader, writerSlot, writerSlot, location);
    if ("element" in reader && "element" in writer) return this.compare(reader.element, writer.element, location);
    if (!isNamed(reader) || !isNamed(writer)) return READABLE;
    if (isUncomparable(writer, context.dialect)) return this.reportError(readerSlot, writerSlot, location);

    const { path } = location;
    const names = applyRules(nameRules, { reader, writer, path }, context);
    if (reader.kind === "record" && writer.kind === "record") {
      const fields = this.compareFields(reader, writer, reader.fields);
      const outcome = combine(names, [fields]);
      const isAnotherRecord = !fields.readable && similarity(reader, writer, location.whole.writer.type) === 0;
      return isAnotherRecord
        ? { ...outcome, reportAs: () => this.reportTypeMismatch(readerSlot, writerSlot, location) }
        : outcome;
    }
    if (reader.kind === "enum" && writer.kind === "enum") {
      names.push(...applyRules(enumRules, { reader, writer, path }, context));
    } else if (reader.kind === "fixed" && writer.kind === "fixed") {
      names.push(...applyRules(fixedRules, { reader, writer, path }, context));
    }
    return combine(names, []);
  }

  private compareFields(reader: RecordType, writer: RecordType, fields: readonly Field[]): Outcome {
    const parts = fields.map((field) => {
      const path = `${reader.name}.${field.name}`;
      const { hits, source } = findFieldMatches(field, writer, this.context.dialect);
      const types =
        source && this.compare(field.slot, source.slot, { path, whole: { reader: field.slot, writer: source.slot } });
      // Fast path: a field that matches exactly one of the writer's triggers no field rule.
      if (types && hits.length === 1 && !this.context.exhaustive) return types;
      const mismatches = applyRules(fieldRules, { reader, writer, path, field, hits }, this.context);
      const ambiguities = mismatches.filter((each) => each.rule.id === fieldAmbiguous.id && isBreaking(each));
      // A pair that was only tried at first comes here a second time.
      if (ambiguities.length > 0 && this.ambiguous.visit(field, writer)) this.fatal.push(...ambiguities);
      return combine(mismatches, types ? [types] : []);
    });
    return combine([], parts);
  }

  /** `declared` is the writer's union, if `writer` is a branch of one, and otherwise `writer` itself. */
  private chooseBranch(readerSlot: Slot, union: UnionType, writer: Slot, declared: Slot, location: Location): Outcome {
    const { dialect } = this.context;
    const named: Slot[] = [];
    for (const branch of union.branches) {
      const { type } = branch;
      if (isUncomparable(type, dialect)) return this.reportError(branch, writer, location);
      if (type.kind !== writer.type.kind && !canPromote(writer.type, type)) continue;
      const outcome = this.tryBranch(branch, writer, location);
      if (outcome.readable) return outcome;
      if (!isMisnamed(writer.type, type, dialect)) named.push(branch);
    }
    // No branch reads the writer's type. Report the mismatches of the closest branch, or else that one is missing.
    const renamed = named.length > 0 ? undefined : findRenamedBranch(writer.type, readerSlot, declared);
    const closest = renamed?.branch ?? findClosestBranch(writer, named, location.whole.writer.type);
    const cause = closest
      ? this.compare(closest, writer, location)
      : this.reportTypeMismatch(readerSlot, writer, location);
    const parts = [renamed?.isCertain === false ? withoutRepairs(cause) : cause];
    return { readable: false, mismatches: [], parts, inUnion: true };
  }

  /** Fast path: most pairs of two large unions must fail, and listing the mismatches of them all takes gigabytes. */
  private tryBranch(branch: Slot, written: Slot, location: Location): Outcome {
    const [reader, writer] = [branch.type, written.type];
    const { dialect, exhaustive } = this.context;
    if (exhaustive || !mustFail(writer, reader, dialect)) return this.compare(branch, written, location);
    if (reader.kind !== "record" || writer.kind !== "record" || isUncomparable(writer, dialect)) return UNEXPLAINED;
    // The registry compares the fields all the same, so those through which that can matter are compared here too.
    const fields = fieldsWithSideEffects(reader, writer, dialect);
    if (fields.length === 0) return UNEXPLAINED;
    const known = this.outcomes.get(reader, writer);
    if (known) return known;
    this.outcomes.set(reader, writer, READABLE);
    this.compareFields(reader, writer, fields);
    this.outcomes.set(reader, writer, UNEXPLAINED);
    return UNEXPLAINED;
  }

  private reportError(reader: Slot, writer: Slot, { path }: Location): Outcome {
    const mismatches = applyRules(errorRules, { reader, writer, path }, this.context);
    if (isUncomparable(reader.type, this.context.dialect)) this.fatal.push(...mismatches);
    return combine(mismatches, []);
  }

  private reportTypeMismatch(reader: Slot, writer: Slot, location: Location): Outcome {
    return combine(applyRules(typeMismatchRules, { reader, writer, ...location }, this.context), []);
  }
}

function combine(mismatches: readonly Mismatch[], all: readonly Outcome[]): Outcome {
  const parts = all.filter((part) => part !== READABLE);
  if (mismatches.length === 0 && parts.length === 0) return READABLE;
  return { readable: !mismatches.some(isBreaking) && parts.every((part) => part.readable), mismatches, parts };
}

/** For a guess at a rename: an alias on the wrong branch would have its messages read as another type. */
function withoutRepairs(outcome: Outcome): Outcome {
  const mismatches = outcome.mismatches.map((mismatch) => ({
    ...mismatch,
    fix: `Other branches are just as similar, so make sure that this is the renamed one. ${mismatch.fix}`,
    repair: undefined,
  }));
  return { ...outcome, mismatches };
}

/** Lists an outcome's mismatches. `verbatim` ignores `reportAs`, to collect the codes that the registry gives. */
function flatten(root: Outcome, verbatim = false): Mismatch[] {
  const found: Mismatch[] = [];
  const seen = { inUnion: new Set<Outcome>(), outside: new Set<Outcome>() };
  const collect = (outcome: Outcome, inUnion: boolean): void => {
    const visited = inUnion ? seen.inUnion : seen.outside;
    if (visited.has(outcome)) return;
    visited.add(outcome);
    const summary = verbatim ? undefined : outcome.reportAs?.();
    const registryCodesFor = (mismatch: Mismatch): readonly string[] => {
      if (inUnion && mismatch.registryCodes.length > 0) return ["MISSING_UNION_BRANCH"];
      return summary ? flatten(outcome, true).flatMap(({ registryCodes }) => registryCodes) : mismatch.registryCodes;
    };
    const { mismatches, parts } = summary ?? outcome;
    for (const mismatch of mismatches) found.push({ ...mismatch, registryCodes: registryCodesFor(mismatch) });
    for (const part of parts) collect(part, inUnion || outcome.inUnion === true);
  };
  collect(root, false);
  return found;
}
