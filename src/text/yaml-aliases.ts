import type * as Yaml from "yaml";
import type { Span } from "./source.js";
import { LimitError } from "./text-error.js";

// These guard against the "billion laughs" input, in which nested aliases expand a few lines into billions of values.
const MAX_VALUES = 1_000_000;
const MAX_CHARACTERS = 64_000_000;

/** How much has been read, with each alias counted as a copy of its anchor's node. */
interface Size {
  values: number;
  characters: number;
}

/**
 * Finds the node that each alias stands for, and throws if the document would expand beyond the limits. It reads the
 * document once and expands nothing, where the library searches all of it for each alias.
 */
export function resolveAliases(
  yaml: typeof Yaml,
  document: Yaml.Document,
  spanOf: (node: Yaml.Node) => Span,
): ReadonlyMap<Yaml.Alias, Yaml.Node> {
  const targets = new Map<Yaml.Alias, Yaml.Node>();
  const anchors = new Map<string, Yaml.Node>();
  const anchoredSizes = new Map<Yaml.Node, Size>();
  const total: Size = { values: 0, characters: 0 };

  function measure(node: unknown, isKey = false): void {
    if (yaml.isPair(node)) {
      measure(node.key, true);
      measure(node.value);
    } else if (yaml.isAlias(node)) measureAlias(node);
    else if (yaml.isNode(node)) {
      const { values, characters } = total;
      if (node.anchor) anchors.set(node.anchor, node);
      add(node, { values: isKey ? 0 : 1, characters: yaml.isScalar(node) ? (node.source?.length ?? 0) : 0 });
      if (yaml.isCollection(node)) for (const item of node.items) measure(item);
      if (node.anchor)
        anchoredSizes.set(node, { values: total.values - values, characters: total.characters - characters });
    }
  }

  function measureAlias(alias: Yaml.Alias): void {
    const target = anchors.get(alias.source);
    if (!target) return;
    const size = anchoredSizes.get(target);
    if (!size) {
      const message = `The alias *${alias.source} is inside its own anchor, so the YAML expands without end.`;
      throw new LimitError(
        message,
        spanOf(alias),
        "JSON cannot hold such a value. Refer to a recursive type by its name.",
      );
    }
    targets.set(alias, target);
    add(alias, { values: Math.max(1, size.values), characters: size.characters });
  }

  function add(node: Yaml.Node, { values, characters }: Size): void {
    total.values += values;
    total.characters += characters;
    if (total.values <= MAX_VALUES && total.characters <= MAX_CHARACTERS) return;
    const limit = total.values > MAX_VALUES ? `${MAX_VALUES} values` : `${MAX_CHARACTERS} characters`;
    const fix = yaml.isAlias(node) ? "Use fewer aliases: each one is read as a copy of its anchor's value." : undefined;
    throw new LimitError(`The YAML expands to over ${limit}.`, spanOf(node), fix);
  }

  measure(document.contents);
  return targets;
}
