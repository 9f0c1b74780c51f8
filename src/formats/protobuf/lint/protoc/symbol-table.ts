import type { ProtoFile } from "../../schema/syntax-tree.js";
import { joinName, listSymbols, type ProtoSymbol } from "./symbols.js";

/** A field's type passes over a field or a constant of that name. Every other use of a name takes the nearest. */
export type Wanted = "type" | "anything";

export interface Lookup {
  readonly found?: ProtoSymbol | undefined;
  /** Where nothing is found: what the name's first part means, if that ended the search. */
  readonly stoppedAt?: ProtoSymbol;
}

const TYPES: ReadonlySet<ProtoSymbol["kind"]> = new Set(["message", "enum", "map entry"]);
const CONTAINERS: ReadonlySet<ProtoSymbol["kind"]> = new Set([...TYPES, "package", "service"]);

/** The symbols of some files, and protoc's way of finding one. */
export class SymbolTable {
  private readonly symbols = new Map<string, ProtoSymbol>();

  /** Of several symbols with one name, the first counts. */
  constructor(files: Iterable<ProtoFile>) {
    for (const file of files) {
      for (const symbol of listSymbols(file)) {
        if (!this.symbols.has(symbol.fullName)) this.symbols.set(symbol.fullName, symbol);
      }
    }
  }

  get(fullName: string): ProtoSymbol | undefined {
    return this.symbols.get(fullName);
  }

  /** The innermost scope that has the name's first part decides, even if the rest of the name is not there. */
  lookUp(name: string, scope: string, wanted: Wanted): Lookup {
    if (name.startsWith(".")) return { found: this.get(name.slice(1)) };
    const [first = name] = name.split(".", 1);
    for (let end = scope.length; end > 0; end = scope.lastIndexOf(".", end - 1)) {
      const within = scope.slice(0, end);
      const symbol = this.get(joinName(within, first));
      if (!symbol) continue;
      if (first === name) {
        if (wanted === "anything" || TYPES.has(symbol.kind)) return { found: symbol };
      } else if (CONTAINERS.has(symbol.kind)) {
        const found = this.get(joinName(within, name));
        return found ? { found } : { stoppedAt: symbol };
      }
    }
    return { found: this.get(name) };
  }
}
