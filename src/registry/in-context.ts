import type { Registry, SubjectVersion } from "./registry.js";
import { nameIn, seenFrom, splitSubject } from "./subject-names.js";

/** One context of a registry, as if it were the whole: its subjects go by their short names. */
export function inContext(registry: Registry, context: string): Registry {
  const full = (subject: string | undefined): string => seenFrom(context, subject ?? "");
  const short = (found: SubjectVersion | undefined): SubjectVersion | undefined =>
    found && { ...found, subject: nameIn(context, found.subject) };
  return {
    name: `${registry.name} (context ${context})`,
    isRemote: registry.isRemote,
    subjects: async (options) =>
      (await registry.subjects(options))
        .map(splitSubject)
        .flatMap((each) => (each.context === context ? each.name : [])),
    versions: (subject, options) => registry.versions(full(subject), options),
    version: async (subject, version, options) => short(await registry.version(full(subject), version, options)),
    schemaById: (id, other = context) => registry.schemaById(id, other),
    schemaByGuid: (guid) => registry.schemaByGuid(guid),
    versionsWithId: async (id, other = context) =>
      (await registry.versionsWithId(id, other)).map((each) => ({ ...each, subject: nameIn(context, each.subject) })),
    lookup: async (subject, schema, options) => short(await registry.lookup(full(subject), schema, options)),
    rules: (subject) => registry.rules(full(subject)),
    check: (subject, schema, options) => registry.check(full(subject), schema, options),
    register: (subject, schema, options) => registry.register(full(subject), schema, options),
    setRules: (subject, rules) => registry.setRules(full(subject), rules),
    clearRules: (subject) => registry.clearRules(full(subject)),
    transaction: (work) => registry.transaction((inner) => work(inContext(inner, context))),
    close: () => registry.close(),
  };
}
