import { SchemaproofError } from "../../errors.js";
import { titleOf } from "../../formats/index.js";
import type { Registry } from "../../registry/registry.js";
import { labelOf } from "../../registry/resolve.js";
import type { Project } from "../project.js";
import { type Version, withinLimits } from "../version.js";
import { withRegistry } from "./open.js";
import { StoredVersions } from "./stored-versions.js";

/** Fetches what the config pins for these schemas and their imports. The registry is opened only if there is any. */
export async function loadPins(
  project: Project,
  schemas: readonly Pick<Version, "schema" | "snapshot">[],
  opened?: Registry,
): Promise<void> {
  const { pins } = project;
  const wanted = schemas.flatMap(({ schema, snapshot }) => {
    const files = withinLimits(
      schema,
      () => project.linker(snapshot).link(schema.file, schema.format).files,
      () => [],
    );
    return files.flatMap((file) =>
      pins.wantedBy(file, snapshot).map((pin) => ({ pin, importer: file, format: schema.format })),
    );
  });
  if (wanted.every(({ pin }) => pins.has(pin))) return;

  const fetchFrom = async (registry: Registry): Promise<void> => {
    const stored = new StoredVersions(project, registry);
    const fetches = wanted.map(async ({ pin, importer, format }) => {
      const target = { subject: pin.subject, version: pin.version ?? -1 };
      const found = await stored.resolver.fetch(target);
      if (found?.format !== format) {
        const fault = found ? `is not ${titleOf(format)}` : `${registry.name} does not hold`;
        const message = `The config gives ${project.show(importer.path)} a reference to ${labelOf(target)}, which ${fault}.`;
        throw new SchemaproofError(message, {
          fix: 'Correct its "references", or name the right registry with --registry.',
        });
      }
      const { file } = (await stored.versionOf(found)).schema;
      if (!pins.has(pin)) pins.add(pin, { file, subject: found.subject, version: found.version });
    });
    await Promise.all(fetches);
  };
  return opened ? fetchFrom(opened) : withRegistry(project, fetchFrom);
}
