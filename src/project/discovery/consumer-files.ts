import type { NamedConsumer, SchemaEntry } from "../config/config.js";
import { absolutePath } from "../files/paths.js";
import { splitRootAmong } from "../files/split-root.js";

export function namedConsumers(entry: SchemaEntry | undefined): NamedConsumer[] {
  return entry?.consumers?.filter((consumer) => typeof consumer !== "string") ?? [];
}

/** The paths that the consumers of these entries may name. No file is read, so a `#` is taken both ways. */
export function consumerPaths(root: string, entries: readonly SchemaEntry[]): string[] {
  return entries
    .flatMap(namedConsumers)
    .flatMap(({ schema }) => [schema, splitRootAmong(schema, () => false).path])
    .map((path) => absolutePath(root, path));
}
