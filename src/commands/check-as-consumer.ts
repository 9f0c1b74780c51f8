import { requireValid } from "../check/consumers/require-valid.js";
import { runCheck } from "../check/index.js";
import { openBaselineStore } from "../check/registry/baseline-store.js";
import type { CheckOptions, CheckReport } from "../check/report.js";
import type { CheckTarget, LiveVersion } from "../check/targets/target.js";
import { rootVersions, versionOnDisk } from "../connect/named-version.js";
import { withRegistry } from "../connect/open.js";
import { noSuchSubjectError, StoredVersions } from "../connect/stored-versions.js";
import type { DialectOptions } from "../formats/dialects/index.js";
import type { ProjectOptions } from "../project/options.js";
import { Project } from "../project/project.js";
import { rootDocument } from "../project/roots.js";
import { withoutRoots } from "../project/selection.js";
import { resolveDialect } from "../project/settings.js";
import type { SchemaVersion } from "../project/version.js";
import { fetchLiveVersions } from "../registry/history.js";
import type { Registry } from "../registry/registry.js";
import { SchemaproofError } from "../text/errors.js";
import { joinList } from "../text/wording.js";

export interface ConsumerCheckOptions
  extends ProjectOptions,
    DialectOptions,
    Pick<CheckOptions, "examples" | "listSettings"> {
  /** The schema that the consumer reads with: a file, or `file#root`. */
  readonly schema: string;
  readonly subject: string;
  /** The lowest severity that fails the check. The default is `risky`, that of `consumer/cannot-read`. */
  readonly failOn?: CheckOptions["failOn"];
}

/** Whether a consumer's schema can read every live version of a subject, with the values intact. */
export async function checkAsConsumer(options: ConsumerCheckOptions): Promise<CheckReport> {
  const { schema: operand, subject } = options;
  const project = Project.open({ ...options, isCheck: true }, ...withoutRoots(options, [operand]));
  const check = async (registry: Registry): Promise<CheckReport> => {
    const live = await loadLiveVersions(project, registry, subject);
    const latest = live.at(-1)?.schema;
    const current = requireValid(pickReader(await versionOnDisk(project, operand, latest?.format), latest));
    const dialect = resolveDialect(project.config, options, await registry.knownDialect());
    const target: CheckTarget = {
      schema: current.schema,
      subject,
      status: "changed",
      current,
      previous: undefined,
      live,
      // That a schema reads all that was ever written is what this level means.
      settings: { level: "BACKWARD_TRANSITIVE", policy: "STRICT", dialect },
      earlier: () => [],
      history: () => [],
    };
    const plan = { project, baseline: `registry ${registry.name}`, targets: [target], warnings: [] };
    const failOn = options.failOn ?? (project.config.failOn === "info" ? "info" : "risky");
    return runCheck({ ...plan, unchecked: [], nested: [], former: [] }, { ...options, paths: [operand], failOn });
  };
  return withRegistry(project, check, (path, named) => openBaselineStore(project, path, named));
}

/** Oldest first. */
async function loadLiveVersions(project: Project, registry: Registry, named: string): Promise<LiveVersion[]> {
  // A consumer's credentials often may read schemas, but not a subject's config.
  const subject = (await registry.compatConfig(named).catch(() => undefined))?.alias ?? named;
  const latest = await registry.version(subject, "latest");
  if (!latest) throw await noSuchSubjectError(registry, subject);
  const stored = new StoredVersions(project, registry);
  const versions = (await fetchLiveVersions(registry, latest)).toReversed();
  return Promise.all(versions.map(async (each) => ({ version: each.version, schema: await stored.load(each) })));
}

/** Of a file with several schemas, the one that has the name of the subject's root type. */
function pickReader(file: SchemaVersion, latest: SchemaVersion | undefined): SchemaVersion {
  const all = rootVersions(file);
  const name = latest && rootDocument(latest.project, latest.schema)?.rootName;
  const reader = all.length > 1 ? all.find(({ schema }) => schema.root === name) : (all[0] ?? file);
  if (reader) return reader;
  const operands = all.map(({ schema }) => `${file.label}#${schema.root}`);
  throw new SchemaproofError(`${file.label} holds several schemas.`, { fix: `Name one: ${joinList(operands, "or")}.` });
}
