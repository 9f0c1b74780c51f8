import { isBreaking } from "../../../compat/diagnostic.js";
import { fromTo, type Rule, whoReads } from "../../../compat/rule.js";
import { branchName, isNamed, type Slot } from "../schema/model.js";
import { checkSchemas } from "../verdict/index.js";
import { suggestTypeAlias } from "../verdict/repairs.js";
import type { BranchChoice } from "./walk.js";

const hash = (name: string, size: number, more = ""): string =>
  `{ "type": "fixed", "name": "${name}", "size": ${size}${more} }`;

const branchShadowed: Rule<BranchChoice> = {
  id: "avro/union-branch-shadowed",
  severity: "risky",
  summary: "A branch of the reader's union reads the writer's type, but a real reader picks another by its name.",
  example: {
    writer: hash("Hash", 8),
    reader: `[${hash("Hash", 8)}, ${hash("LongHash", 16, `, "aliases": ["Hash"]`)}]`,
  },
  *check({ writer, picked, candidates, path }, context) {
    if (!picked || candidates.length < 2) return;
    const canRead = (branch: Slot): boolean => !checkSchemas({ reader: branch, writer }, context).some(isBreaking);
    const shadowed = canRead(picked) ? undefined : candidates.find(canRead);
    if (!shadowed) return;
    const written = branchName(writer.type);
    const isByAlias = isNamed(picked.type) && picked.type.aliases.includes(written);
    yield {
      reader: picked.span,
      writer: writer.span,
      message: `In ${path}, only ${branchName(shadowed.type)} can read the writer's ${written}, but ${whoReads(context)} pick ${branchName(picked.type)} by its ${isByAlias ? "alias" : "name"}, and fail.`,
      fix: isByAlias
        ? `Remove ${written} from the aliases of ${branchName(picked.type)}.`
        : "Keep the old name for the old shape, and give the new shape a new name.",
    };
  },
};

const signed = (names: string, type: string): string =>
  `{ "type": "record", ${names}, "fields": [{ "name": "hash", "type": ${type} }] }`;

const branchMoved: Rule<BranchChoice> = {
  id: "avro/union-branch-moved",
  severity: "risky",
  summary: "An enum or a fixed type moved to another namespace, and Java's reader no longer finds it in a union.",
  example: {
    writer: signed(`"name": "north.Order"`, hash("Hash", 8)),
    reader: signed(`"name": "south.Purchase", "aliases": ["north.Order"]`, `["null", ${hash("Hash", 8)}]`),
  },
  *check({ writer, picked, candidates: [moved], path }, context) {
    if (picked || !moved || !isNamed(moved.type) || !isNamed(writer.type)) return;
    const move = fromTo(context, writer.type.fullName, moved.type.fullName);
    yield {
      reader: moved.span,
      writer: writer.span,
      message: `The ${moved.type.kind} in ${path} moved ${move}. Java looks for it in the union by its full name, so ${whoReads(context)} fail on it.`,
      ...suggestTypeAlias(writer.type, moved.type, context),
    };
  },
};

export const choiceRules = [branchShadowed, branchMoved];
