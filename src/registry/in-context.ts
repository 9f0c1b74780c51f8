import type { Registry, SubjectVersion } from "./registry.js";
import { qualifySubject, relativeSubject, splitSubject } from "./subject-names.js";

/** A view of one context as if it were the whole registry: its subjects are named without the `:.context:` prefix. */
export function inContext(registry: Registry, context: string): Registry {
  const qualify = (subject: string | undefined): string => qualifySubject(context, subject ?? "");
  const relativize = (found: SubjectVersion | undefined): SubjectVersion | undefined =>
    found && { ...found, subject: relativeSubject(context, found.subject) };
  return {
    name: `${registry.name} (context ${context})`,
    isRemote: registry.isRemote,
    subjects: async (options) =>
      (await registry.subjects(options))
        .map(splitSubject)
        .flatMap((each) => (each.context === context ? each.name : [])),
    versions: (subject, options) => registry.versions(qualify(subject), options),
    version: async (subject, version, options) =>
      relativize(await registry.version(qualify(subject), version, options)),
    schemaById: (id, other = context) => registry.schemaById(id, other),
    schemaByGuid: (guid) => registry.schemaByGuid(guid),
    versionsWithId: async (id, other = context) =>
      (await registry.versionsWithId(id, other)).map((each) => ({
        ...each,
        subject: relativeSubject(context, each.subject),
      })),
    lookup: async (subject, schema, options) => relativize(await registry.lookup(qualify(subject), schema, options)),
    compatConfig: (subject) => registry.compatConfig(qualify(subject)),
    check: (subject, schema, options) => registry.check(qualify(subject), schema, options),
    register: (subject, schema, options) => registry.register(qualify(subject), schema, options),
    setCompatConfig: (subject, config) => registry.setCompatConfig(qualify(subject), config),
    clearCompatConfig: (subject) => registry.clearCompatConfig(qualify(subject)),
    transaction: (work) => registry.transaction((inner) => work(inContext(inner, context))),
    close: () => registry.close(),
  };
}
