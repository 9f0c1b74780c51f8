export type { ChangeKind } from "./compat/edits.js";
export type { Example } from "./compat/example.js";
export { SEVERITIES, type Severity } from "./compat/finding.js";
export { type Direction, LEVELS, type Level, POLICIES, type Policy } from "./compat/level.js";
export type { Release } from "./compat/release.js";
export { SchemaproofError } from "./errors.js";
export type { FormatName } from "./formats/index.js";
export * from "./messages/evidence/index.js";
export * from "./messages/index.js";
export { type InferOptions, type InferReport, infer } from "./messages/infer/index.js";
export {
  type CheckOptions,
  type CheckReport,
  type CheckResult,
  checkCompat,
  type Summary,
} from "./project/check-compat.js";
export type { Config, PinnedReference, RegistryConfig, SchemaEntry } from "./project/config/config.js";
export {
  type Change,
  type DiffOptions,
  type DiffReport,
  type DiffResult,
  type DiffVersionsOptions,
  diff,
  diffVersions,
} from "./project/diff.js";
export { type Explanation, explain } from "./project/explain.js";
export type { Finding, Recorded, Verdict } from "./project/findings.js";
export { type AppliedFix, type FixOptions, type FixReport, fix } from "./project/fix/index.js";
export { type InitOptions, type InitReport, init } from "./project/init/index.js";
export type { Place } from "./project/place.js";
export {
  type Listing,
  type ListOptions,
  listSubjects,
  listVersions,
  type SubjectRow,
  type VersionRow,
} from "./project/registry/list.js";
export { type PullOptions, type PullReport, type PullResult, pull } from "./project/registry/pull/index.js";
export {
  type RegisterOptions,
  type RegisterReport,
  type RegisterResult,
  register,
} from "./project/registry/register.js";
export {
  type LevelChange,
  type SetCompatOptions,
  type SetCompatReport,
  setCompat,
} from "./project/registry/set-compat.js";
export { type RunningRegistry, type ServeOptions, serve } from "./project/serve.js";
export type { RegistryOptions } from "./registry/options.js";
export type { Reference } from "./registry/registry.js";
export { CI_FORMATS, type CiFormat, ciReport } from "./report/ci/index.js";
