import type { Rule, Violation } from "../../../compat/rule.js";
import { joinList, plural } from "../../../text/wording.js";
import type { EnumType } from "../schema/model.js";
import { member } from "../schema/spans.js";
import type { TypePair } from "../verdict/pairs.js";

const status = (symbols: string): string =>
  `{ "type": "enum", "name": "Status", "symbols": [${symbols}], "default": "OPEN" }`;

const symbolDefaulted: Rule<TypePair<EnumType>> = {
  id: "avro/enum-symbol-defaulted",
  severity: "risky",
  summary: "A symbol was removed from an enum with a default, so existing values are read as that default.",
  example: { writer: status(`"OPEN", "HELD"`), reader: status(`"OPEN"`) },
  *check(pair, { direction }) {
    if (direction !== "backward") return;
    yield* reportDefaultedSymbols(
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
    yield* reportDefaultedSymbols(
      pair,
      "gained",
      "existing consumers",
      "Upgrade the consumers that must tell them apart first.",
    );
  },
};

function* reportDefaultedSymbols(
  pair: TypePair<EnumType>,
  event: string,
  who: string,
  fix: string,
): Iterable<Violation> {
  const { reader, writer, path } = pair;
  const missing = [...writer.symbols].filter(([symbol]) => !reader.symbols.has(symbol));
  if (!missing[0] || reader.default === undefined) return;
  const symbols = `${plural(missing.length, "symbol")} ${joinList(missing.map(([symbol]) => symbol))}`;
  const subject = path === reader.name ? `Enum ${path}` : `${path} (enum ${reader.name})`;
  const message = `${subject} ${event} the ${symbols}, which ${who} read as the default, ${reader.default}.`;
  yield { reader: member(reader, "symbols"), writer: missing[0][1], message, fix };
}

export const symbolRules = [symbolDefaulted, symbolUnknown];
