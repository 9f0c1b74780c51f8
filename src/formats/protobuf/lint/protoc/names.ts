import { isGroup } from "../../schema/syntax-tree.js";
import type { Compilation } from "./compilation.js";
import { type Refusal, refuse } from "./refusal.js";
import { SymbolTable } from "./symbol-table.js";
import type { ProtoSymbol } from "./symbols.js";

const MAX_PACKAGE_LENGTH = 511;
const MAX_PACKAGE_PARTS = 101;

/** The names that a file declares must be identifiers, and differ from all others in it and in all that it imports. */
export function* checkNames(compilation: Compilation): Iterable<Refusal> {
  const { root, symbols } = compilation;
  const all = new SymbolTable([...compilation.imported.keys(), root]);
  for (const symbol of symbols) {
    const first = all.get(symbol.fullName);
    if (first && first !== symbol && !isExcused(symbol, first)) {
      yield describeClash(symbol, first, compilation.imported.get(first.file));
    }
    yield* checkSpelling(symbol);
  }
  const span = root.package;
  if (span && (span.text.length > MAX_PACKAGE_LENGTH || span.text.split(".").length > MAX_PACKAGE_PARTS)) {
    const message = `protoc allows a package at most ${MAX_PACKAGE_LENGTH} characters and ${MAX_PACKAGE_PARTS} parts.`;
    yield refuse({ path: "package", span }, message, "Shorten it.");
  }

  /** Files may share a package. And one clash is enough for a declaration, and for all that it holds. */
  function isExcused(symbol: ProtoSymbol, first: ProtoSymbol): boolean {
    if (symbol.kind === "package") return first.kind === "package";
    if (symbol.kind === "map entry" && first.kind === "map entry") return symbol.path === first.path;
    const parent = all.get(symbol.scope);
    return symbol.span === first.span || (parent !== undefined && parent.kind !== "package" && parent.file !== root);
  }
}

function describeClash(symbol: ProtoSymbol, first: ProtoSymbol, importPath: string | undefined): Refusal {
  const where = importPath ? ` in ${importPath}` : "";
  const isSame = symbol.kind === first.kind && symbol.path === first.path;
  const clash = isSame
    ? `protoc refuses ${describe(symbol)}, which is already defined${where}.`
    : `protoc refuses ${describe(symbol)}, since ${describe(first)}${where} has the same name.`;
  if (isSame || (symbol.kind !== "constant" && first.kind !== "constant")) {
    return refuse(symbol, clash, "Rename or remove one.");
  }
  const message = `${clash} A constant's name belongs to the scope around its enum.`;
  return refuse(symbol, message, "Start each constant with its enum's name, as in STATUS_OPEN.");
}

function describe({ kind, name, path, fullName }: ProtoSymbol): string {
  if (kind === "map entry") return `the type ${name} that it makes for the map ${path}`;
  return `the ${kind} ${kind === "package" ? fullName : path}`;
}

function* checkSpelling(symbol: ProtoSymbol): Iterable<Refusal> {
  if (symbol.kind === "map entry") return;
  const name = symbol.kind === "field" ? symbol.node.name : symbol.name;
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    const shown = symbol.kind === "package" ? symbol.file.package?.text : name;
    const fix = "Use only letters, digits and underscores in a name, and do not start it with a digit.";
    yield refuse(symbol, `protoc cannot read the name ${shown}.`, fix);
  } else if (symbol.kind === "field" && isGroup(symbol.node) && !/^[A-Z]/.test(name)) {
    yield refuse(symbol, `protoc requires a capital letter at the start of the group ${name}.`, "Rename it.");
  }
}
