import { ROOT_PATH } from "../../../../compat/outline.js";
import type { OptionNode } from "../../schema/syntax-tree.js";
import { listTypes } from "../../schema/type-table.js";
import type { Compilation } from "./compilation.js";
import { PSEUDO_OPTIONS, resolveName } from "./option-names.js";
import { checkValue, parseValue, type Value } from "./option-values.js";
import { explainNotFound } from "./references.js";
import { findRepeats, type Refusal, refuse } from "./refusal.js";
import { remove } from "./repairs.js";
import { isRepeated, type ProtoSymbol } from "./symbols.js";

/** Anything that can have options. */
interface Holder extends Pick<ProtoSymbol, "scope" | "path" | "options"> {
  readonly kind: ProtoSymbol["kind"] | "file" | "extension range";
}

/** An option must exist, get a value of its type, and be set only once. */
export function* checkOptions(compilation: Compilation): Iterable<Refusal> {
  for (const holder of listHolders(compilation)) {
    const isPseudo = ({ name }: OptionNode): boolean => holder.kind === "field" && PSEUDO_OPTIONS.includes(name);
    yield* checkPseudoOptions(holder, holder.options.filter(isPseudo));
    yield* checkRealOptions({ ...holder, options: holder.options.filter((each) => !isPseudo(each)) }, compilation);
  }
}

function listHolders({ root, symbols }: Compilation): Holder[] {
  const file: Holder = { kind: "file", scope: root.package?.text ?? "", path: ROOT_PATH, options: root.options };
  const ranges = listTypes(root).flatMap(([fullName, { definition }]) => {
    const scope = fullName.slice(0, -definition.name.text.length - 1);
    const lists = definition.kind === "message" ? definition.extensionOptions : [];
    return lists.map((options): Holder => ({ kind: "extension range", scope, path: definition.path, options }));
  });
  return [file, ...symbols, ...ranges].filter(({ options }) => options.length > 0);
}

/** A default's value is checked with its field. */
function* checkPseudoOptions(holder: Holder, options: readonly OptionNode[]): Iterable<Refusal> {
  for (const [option, first] of findRepeats(options, ({ name }) => name)) yield refuseRepeat(holder, option, first);
  for (const option of options.filter(({ name }) => name === "json_name")) {
    if (option.value.startsWith('"') && !JSON.parse(option.value).includes("\0")) continue;
    yield refuseOption(holder, option, "it must be a string in quotes, without \\0.", "Correct the value.");
  }
}

function* checkRealOptions(holder: Holder, compilation: Compilation): Iterable<Refusal> {
  const { kind, scope } = holder;
  /** By the path to a field: an option that has set it, or a field within it. */
  const setters = new Map<string, OptionNode>();
  for (const option of holder.options) {
    const { fields = [], problem, notFound } = resolveName(option.name, kind, scope, compilation);
    if (problem) yield refuseOption(holder, option, problem, "Correct the name, or remove the option.");
    if (notFound) {
      const name = { ...option, text: notFound };
      yield* explainNotFound({ name, scope, path: getPath(holder, option), wanted: "anything" }, compilation);
    }
    const value = parseValue(option.value);
    const last = fields.at(-1);
    const flaw =
      value.kind === "list"
        ? "a list is allowed only within braces."
        : last && checkValue(value, last, "option", compilation);
    if (flaw) yield refuseOption(holder, option, flaw, "Correct the value.");
    if (flaw || !last) continue;

    const names = fields.map(({ extendee, name, fullName }) => (extendee ? `(${fullName})` : name));
    const key = names.join(".");
    const earlier = isRepeated(last) ? undefined : setters.get(key);
    if (earlier) yield refuseRepeat(holder, option, earlier);
    const enclosing = names.map((_, index) => names.slice(0, index + 1).join("."));
    for (const each of [...enclosing, ...listInnerPaths(key, value)]) setters.set(each, option);
  }
}

function listInnerPaths(path: string, value: Value): string[] {
  if (value.kind !== "message") return [];
  return value.entries.flatMap(([name, inner]) => [`${path}.${name}`, ...listInnerPaths(`${path}.${name}`, inner)]);
}

function refuseRepeat(holder: Holder, option: OptionNode, earlier: OptionNode): Refusal {
  const repair = option.name === earlier.name && option.value === earlier.value ? remove(option) : undefined;
  return { ...refuseOption(holder, option, "it is already set.", "Set it once."), repair };
}

function refuseOption(holder: Holder, span: OptionNode, problem: string, fix: string): Refusal {
  const owner = holder.kind === "file" ? "" : ` of ${holder.path}`;
  return refuse(
    { path: getPath(holder, span), span },
    `protoc refuses the option ${span.name}${owner}: ${problem}`,
    fix,
  );
}

function getPath({ kind, path }: Holder, { name }: OptionNode): string {
  return kind === "file" ? `option ${name}` : path;
}
