import { asString, type JsonObject } from "../../../text/json-tree.js";
import type { Name } from "./model.js";

/** Splits a name as it is written. A dotted name carries its own namespace, and any other takes `enclosing`. */
export function qualify(written: string, enclosing: string): Name {
  const dot = written.lastIndexOf(".");
  const name = written.slice(dot + 1);
  const namespace = dot === -1 ? enclosing : written.slice(0, dot);
  return { name, namespace, fullName: namespace ? `${namespace}.${name}` : name };
}

export function parseDefinitionName(node: JsonObject, enclosing: string): Name | undefined {
  const written = asString(node.members.get("name"));
  if (written === undefined) return undefined;
  return qualify(written, asString(node.members.get("namespace")) ?? enclosing);
}

/** The full names that a reference to a type may mean, in the order in which they are tried. */
export function candidateFullNames(used: string, enclosing: string): readonly [string, ...string[]] {
  return used.includes(".") || !enclosing ? [used] : [`${enclosing}.${used}`, used];
}

export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}
