import { IdTally } from "../../messages/decoder/id-tally.js";
import type { SchemaId } from "../../messages/framing/frame.js";
import type { RegistrySchemas } from "../../messages/schemas/registry-schemas.js";
import { SchemaSource } from "../../messages/schemas/schema-source.js";
import { decode } from "./decode.js";
import type { MessageStats, SchemaCount, StatsOptions } from "./stats-types.js";

export async function messageStats(options: StatsOptions): Promise<MessageStats> {
  const [tally, source] = [new IdTally(), new SchemaSource(options)];
  try {
    let failed = 0;
    for await (const event of decode({ ...options, envelope: false }, { tally, source })) {
      if (event.kind === "failure") failed++;
      if (event.kind !== "output") await options.onRemark?.(event);
    }
    const counts = tally.take();
    const schemas: SchemaCount[] = [];
    for (const [id, count] of commonestFirst(counts.read))
      schemas.push({ id: id ?? null, ...(await findVersion(id, source.registry, options.topic)), count });
    const failedIds = commonestFirst(counts.failed).map(([id, count]) => ({ id, count }));
    const { tombstones } = counts;
    const total = schemas.reduce((sum, { count }) => sum + count, failed + tombstones);
    return { total, failed, tombstones, schemas, ...(failedIds.length > 0 && { failedIds }) };
  } finally {
    await source.close();
  }
}

function commonestFirst<Id>(counts: ReadonlyMap<Id, number>): [Id, number][] {
  return [...counts].sort(([, a], [, b]) => b - a);
}

/** Several subjects can share a schema. The topic's own is the one that its readers know. */
async function findVersion(
  id: SchemaId | undefined,
  registry: RegistrySchemas,
  topic: string | undefined,
): Promise<Pick<SchemaCount, "subject" | "version">> {
  const versions = id === undefined ? [] : await registry.versionsWithId(id);
  const found = versions.find(({ subject }) => subject === `${topic}-value`) ?? versions[0];
  return { subject: found?.subject ?? null, version: found?.version ?? null };
}
