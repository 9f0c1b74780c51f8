import { parseBundle } from "../../../compat/bundle.js";
import { getOrCompute } from "../../../text/collections.js";
import { type JsonNode, memberSpan } from "../../../text/json-tree.js";
import { TextError } from "../../../text/text-error.js";
import { percentDecoded, splitFragment } from "../../../text/uri.js";
import { parseDocument } from "../schema/document.js";
import { followPointer } from "../schema/references.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { META_SCHEMAS } from "./meta-schemas.generated.js";

const parsed = new Map<string, Subschema>();

/** The target of a reference into one of the drafts' own schemas. They are built in, so nothing is downloaded. */
export function findMetaSchema(uri: string, ref: JsonNode): Subschema {
  const [address, fragment] = splitFragment(uri);
  const root = loadMetaSchema(address.replace(/^https?:\/\//, "").replace(/\.org\/schema$/, ".org/draft-04/schema"));
  // The only anchor in a meta-schema is at its top.
  const target = root && followPointer(fragment === "meta" ? "" : percentDecoded(fragment), root.json);
  if (root && target?.kind === "found" && /^(meta$|\/|%2f|$)/i.test(fragment)) return root.at(target.node);
  throw new TextError(`This reference leads nowhere: no meta-schema is at ${uri.replace(/#$/, "")}.`, memberSpan(ref));
}

/** Each is a schema of its own, so that it is read in its own draft. */
function loadMetaSchema(id: string): Subschema | undefined {
  const text = META_SCHEMAS.get(id);
  if (text === undefined) return undefined;
  return getOrCompute(parsed, id, () => {
    const bundle = [{ source: { path: id, text, quirks: [] }, imports: new Map() }];
    return Subschema.root(parseBundle({ parse: parseDocument }, bundle));
  });
}
