import type { Rule, Violation } from "../../../compat/rule.js";
import { groupBy } from "../../../text/collections.js";
import { joinList, shorten } from "../../../text/wording.js";
import { DEFAULT_FEATURES } from "../schema/features.js";
import { getPresence } from "../schema/field-semantics.js";
import { readOptionSettings } from "../schema/option-settings.js";
import type { OptionNode } from "../schema/syntax-tree.js";
import { order } from "../verdict/pairs.js";
import { isStricter, refusesZero } from "./constraint-order.js";
import { type Constraint, type Exemption, readConstraints, readExemption } from "./constraints.js";
import type { MessageEdit } from "./edit-pairs.js";
import { asPrimitive, type RiskField, type RiskMessage } from "./model.js";

const ON_FIELD = ["buf.validate.field", "validate.rules"];
const ON_ONEOF = ["buf.validate.oneof", "validate.required"];
const ON_MESSAGE = "buf.validate.message";

export const constraintTightened: Rule<MessageEdit & { readonly path: string }> = {
  id: "protobuf/constraint-tightened",
  severity: "info",
  summary: "A protovalidate constraint is new or stricter, so consumers that validate may refuse existing messages.",
  example: {
    writer: order("string code = 1 [(buf.validate.field).string.max_len = 20];"),
    reader: order("string code = 1 [(buf.validate.field).string.max_len = 8];"),
  },
  *check({ before, after, kept, path }) {
    if (isDisabled(after)) return;
    const readOld = (options: readonly OptionNode[] | undefined, extensions: readonly string[]): Constraint[] =>
      options && !isDisabled(before) ? readConstraints(options, extensions) : [];

    const origins = new Map(kept.map((pair) => [pair.after, pair.before]));
    for (const field of after.byName.values()) {
      const [old, constraints] = [origins.get(field), readConstraints(field.field.options, ON_FIELD)];
      const stricter = old
        ? findStricter(readOld(old.field.options, ON_FIELD), constraints)
        : findUnmetByAbsence(field, constraints);
      yield* report(stricter, `${path}.${field.field.name}`, old?.field ?? { missingFrom: before.span });
    }

    const oldOneofs = new Map(before.message?.oneofs.map((oneof) => [oneof.name.text, oneof]));
    for (const { name, options } of after.message?.oneofs ?? []) {
      const old = oldOneofs.get(name.text);
      const stricter = findStricter(readOld(old?.options, ON_ONEOF), readConstraints(options, ON_ONEOF));
      yield* report(stricter, `${path}.${name.text}`, old?.name ?? { missingFrom: before.span });
    }

    const own = readConstraints(after.message?.options ?? [], [ON_MESSAGE]).filter(({ scope }) => scope !== "oneof");
    const stricter = findStricter(readOld(before.message?.options, [ON_MESSAGE]), own);
    yield* report([...stricter, ...findStricterChoices(before, after)], path, before.span);
  },
};

type Quoted = Pick<Constraint, "text" | "span">;

function report(stricter: readonly Quoted[], path: string, writer: Violation["writer"]): Violation[] {
  const rules = joinList(stricter.map(({ text }) => shorten(text)));
  return stricter.slice(0, 1).map(({ span }) => ({
    reader: span,
    writer,
    path,
    message: `${path} must now meet ${rules}, so consumers that validate may refuse existing messages.`,
    fix: "Enforce it in producers first, and in consumers once the older messages have expired.",
  }));
}

function findStricter(before: readonly Constraint[], after: readonly Constraint[]): Constraint[] {
  const enforced = before.filter((each) => findExemption(each, before) !== "always");
  return after.filter((constraint) => {
    const exemption = findExemption(constraint, after);
    if (readExemption(constraint) || exemption === "always") return false;
    if (!exemption && findExemption(constraint, before) === "zero" && refusesZero(constraint)) return true;
    const isSibling = ({ scope }: Constraint): boolean => scope === constraint.scope;
    return isStricter(constraint, { before: enforced.filter(isSibling), after: after.filter(isSibling) });
  });
}

/** An exemption of the whole field covers its items too, except that an empty list says nothing of empty items. */
function findExemption({ scope }: Constraint, all: readonly Constraint[]): Exemption | undefined {
  const depth = (path: string): string => /^.*\b(items|keys|values)\b/.exec(path)?.[0] ?? "";
  const own = all.filter((each) => depth(each.scope) === depth(scope)).map(readExemption);
  const outer = all.filter((each) => depth(each.scope) === "").map(readExemption);
  return [...own, ...outer].includes("always") ? "always" : own.includes("zero") ? "zero" : undefined;
}

/** Existing messages lack a new field. Unless it tracks its presence, its rules are applied to its zero value. */
function findUnmetByAbsence({ field, type, syntax }: RiskField, constraints: readonly Constraint[]): Constraint[] {
  const isZero = ["implicit", "repeated"].includes(getPresence(field, asPrimitive(type), DEFAULT_FEATURES[syntax]));
  return findStricter([], constraints).filter((each) => {
    if (each.scope.includes(".") || findExemption(each, constraints)) return false;
    return each.name === "required" || (isZero && refusesZero(each));
  });
}

function isDisabled({ message }: RiskMessage): boolean {
  const options = message?.options ?? [];
  return (
    readConstraints(options, [ON_MESSAGE]).some((each) => readExemption(each) === "always") ||
    readConstraints(options, ["validate.disabled", "validate.ignored"]).some(({ values }) => `${values}` === "true")
  );
}

/** A message's `oneof` rules each allow at most one of some fields, or exactly one. */
function findStricterChoices(before: RiskMessage, after: RiskMessage): Quoted[] {
  const earlier = isDisabled(before) ? [] : readChoices(before);
  return readChoices(after).filter(({ fields, isRequired }) => {
    // Existing messages lack the fields that are new.
    const known = fields.filter((name) => before.byName.has(name));
    const wasExclusive = known.length < 2 || earlier.some((old) => known.every((name) => old.fields.includes(name)));
    const wasRequired = earlier.some((old) => old.isRequired && old.fields.every((name) => fields.includes(name)));
    return !wasExclusive || (isRequired && !wasRequired);
  });
}

function readChoices({ message }: RiskMessage): (Quoted & { fields: string[]; isRequired: boolean })[] {
  const settings = readOptionSettings(message?.options ?? [], ON_MESSAGE).filter(({ path }) =>
    path.startsWith("oneof."),
  );
  return [...groupBy(settings, ({ group }) => group).values()].flatMap((parts) => {
    const fields = parts.flatMap(({ path, value }) => (path === "oneof.fields" ? value : []));
    const isRequired = parts.some(({ path, value }) => path === "oneof.required" && value === "true");
    const text = `${isRequired ? "exactly" : "at most"} one of ${fields.join(", ")}`;
    return parts[0] ? { fields, isRequired, text, span: parts[0].option } : [];
  });
}
