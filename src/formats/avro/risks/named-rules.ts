import { isBreaking } from "../../../compat/finding.js";
import { asSides, inDirection, inTime, type Rule, type Violation, whoReads } from "../../../compat/rule.js";
import { quoteJson } from "../../../text/json-print.js";
import { listOf, plural } from "../../../text/wording.js";
import { checkSchemas } from "../check.js";
import { defaultUnusable, flawOf } from "../defaults.js";
import { type EnumType, isNamed, type RecordType, type Slot } from "../model.js";
import { member, order, type TypePair } from "../pairs.js";
import { aliasRemedy, renamesBetween } from "../renames.js";
import { type Choice, sourceOf } from "./resolution.js";

const fieldRenamed: Rule<TypePair<RecordType>> = {
  id: "avro/field-renamed-without-alias",
  severity: "risky",
  summary: "A field was renamed and the reader has no alias for it, so its default replaces every value.",
  example: {
    writer: order(`{ "name": "customer_email", "type": "string" }`),
    reader: order(`{ "name": "email", "type": "string", "default": "" }`),
  },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    if (before.fields.every((field) => sourceOf(field, after)?.name === field.name)) return;
    const guesses = renamesBetween(before, after);
    for (const field of after.fields) {
      const guess = guesses.get(field);
      const former = guess?.before.field ?? sourceOf(field, before);
      if (!former || former.name === field.name) continue;
      const { reader, writer } = asSides(context, former, field);
      if (!reader.default || sourceOf(reader, pair.writer)) continue;
      const path = `${after.name}.${field.name}`;
      const event = guess && !guess.isCertain ? "takes the place of" : "was renamed from";
      const twoSteps = `An alias helps only the reader that has it. Release "aliases": ["${field.name}"] on ${former.name} first, then rename it.`;
      yield {
        reader: member(reader),
        writer: member(writer),
        path,
        message: `${path} ${event} ${former.name}, so ${whoReads(context)} drop every ${writer.name} and read the default, ${quoteJson(reader.default)}.`,
        ...(guess && context.direction === "backward" ? aliasRemedy(guess) : { fix: twoSteps }),
      };
    }
  },
};

const defaultNeeded: Rule<TypePair<RecordType>> = {
  ...defaultUnusable,
  example: {
    writer: order(),
    reader: order(`{ "name": "code", "type": { "type": "fixed", "name": "Code", "size": 3 }, "default": "" }`),
  },
  *check({ reader, writer }, context) {
    for (const field of reader.fields) {
      const flaw = field.default && !sourceOf(field, writer) && flawOf(field.default, field.slot);
      if (!flaw) continue;
      const path = `${reader.name}.${field.name}`;
      yield {
        reader: member(field, "default"),
        writer: { missingFrom: member(writer) },
        path,
        message: `${path} ${inDirection(context, "is new", "was removed")}, and ${whoReads(context)} cannot use its default: ${flaw}.`,
        fix: inDirection(context, "Give a default that the type can hold.", "Release a sound default first."),
      };
    }
  },
};

const status = (symbols: string): string =>
  `{ "type": "enum", "name": "Status", "symbols": [${symbols}], "default": "OPEN" }`;

const symbolDefaulted: Rule<TypePair<EnumType>> = {
  id: "avro/enum-symbol-defaulted",
  severity: "risky",
  summary: "A symbol was removed from an enum with a default, so existing values are read as that default.",
  example: { writer: status(`"OPEN", "HELD"`), reader: status(`"OPEN"`) },
  *check(pair, { direction }) {
    if (direction !== "backward") return;
    yield* defaulted(
      pair,
      "lost",
      "new consumers",
      "Keep the symbol, and say in the doc that it is no longer written.",
    );
  },
};

const symbolUnknown: Rule<TypePair<EnumType>> = {
  id: "avro/enum-symbol-unknown",
  severity: "info",
  summary: "Existing consumers read a new symbol as their enum's default, which is what the default is for.",
  example: { writer: status(`"OPEN", "HELD"`), reader: status(`"OPEN"`), direction: "forward" },
  *check(pair, { direction }) {
    if (direction !== "forward") return;
    yield* defaulted(pair, "gained", "existing consumers", "Upgrade the consumers that must tell them apart first.");
  },
};

function* defaulted(pair: TypePair<EnumType>, event: string, who: string, fix: string): Iterable<Violation> {
  const { reader, writer, path } = pair;
  const missing = [...writer.symbols].filter(([symbol]) => !reader.symbols.has(symbol));
  if (!missing[0] || reader.default === undefined) return;
  const symbols = `${plural(missing.length, "symbol")} ${listOf(missing.map(([symbol]) => symbol))}`;
  const subject = path === reader.name ? `Enum ${path}` : `${path} (enum ${reader.name})`;
  const message = `${subject} ${event} the ${symbols}, which ${who} read as the default, ${reader.default}.`;
  yield { reader: member(reader, "symbols"), writer: missing[0][1], message, fix };
}

const hash = (name: string, size: number, more = ""): string =>
  `{ "type": "fixed", "name": "${name}", "size": ${size}${more} }`;

const branchShadowed: Rule<Choice> = {
  id: "avro/union-branch-shadowed",
  severity: "risky",
  summary: "A branch of the reader's union reads the writer's type, but a real reader picks another by its name.",
  example: {
    writer: hash("Hash", 8),
    reader: `[${hash("Hash", 16)}, ${hash("ShortHash", 8, `, "aliases": ["Hash"]`)}]`,
  },
  *check({ reader, writer, rivals, path }, context) {
    const reads = (branch: Slot): boolean => !checkSchemas({ reader: branch, writer }, context).some(isBreaking);
    const able = reads(reader) ? undefined : rivals.find(reads);
    if (!able) return;
    yield {
      reader: reader.span,
      writer: writer.span,
      message: `In ${path}, only ${nameOf(able)} can read the writer's ${nameOf(writer)}, but ${whoReads(context)} pick ${nameOf(reader)} by its name, and fail.`,
      fix: "Keep the old name for the old shape, and give the new shape a new name.",
    };
  },
};

function nameOf({ type }: Slot): string {
  return isNamed(type) ? type.fullName : type.kind;
}

export const recordRules = [fieldRenamed, defaultNeeded];
export const symbolRules = [symbolDefaulted, symbolUnknown];
export const choiceRules = [branchShadowed];
