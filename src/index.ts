// The library: everything that the package exports. What is listed here is public, and is pinned by
// fixtures/contract.txt and by the API report that `npm run api:check` compares.
export type { Finding, Recorded } from "./check/findings/finding.js";
export type {
  CheckOptions,
  CheckReport,
  CheckResult,
  FindingsReport,
  FindingsResult,
  UncheckedResult,
} from "./check/report.js";
export type {
  ConsumerImpact,
  ConsumerStatus,
  UncheckedReason,
  Verdict,
  VersionReadability,
} from "./check/targets/target.js";
export type { Summary } from "./check/verdict/summary.js";
export type { SchemaInput } from "./commands/arguments/schema-text.js";
export { type ConsumerCheckOptions, checkAsConsumer } from "./commands/check-as-consumer.js";
export { checkCompat } from "./commands/check-compat.js";
export { checkWithReplay, type ReplayCheckOptions } from "./commands/check-with-replay/index.js";
export { type CompareResult, compareSchemas } from "./commands/compare-schemas/index.js";
export type { CompareOptions } from "./commands/compare-schemas/options.js";
export { createDecoder } from "./commands/create-decoder/index.js";
export type {
  DecodeResult,
  Decoder,
  DecoderOptions,
  HeaderValue,
  RecordContext,
  RecordHeaders,
} from "./commands/create-decoder/types.js";
export {
  decode,
  explainMessages,
  type MessageStats,
  messageStats,
  type SchemaCount,
  type StatsOptions,
} from "./commands/decode/index.js";
export {
  type DeleteOptions,
  type DeleteReport,
  type DeleteResult,
  deleteSchemas,
  type Referrer,
} from "./commands/delete/index.js";
export { type DiffOptions, type DiffVersionsOptions, diff, diffVersions } from "./commands/diff/index.js";
export type { Change, DiffReport, DiffResult } from "./commands/diff/report.js";
export { encode } from "./commands/encode/index.js";
export { type ExplainOptions, type Explanation, explain } from "./commands/explain.js";
export { type AppliedFix, type FixOptions, type FixReport, fix, fixLint } from "./commands/fix.js";
export { getSchema } from "./commands/get/index.js";
export type { GetOptions, GetReference, GetReport } from "./commands/get/report.js";
export { type InferOptions, type InferReport, infer } from "./commands/infer/index.js";
export { init } from "./commands/init/index.js";
export { onboard } from "./commands/init/onboard.js";
export type { OnboardOptions, OnboardReport } from "./commands/init/report.js";
export type { InitOptions, InitReport } from "./commands/init/set-up.js";
export { type LintOptions, type LintReport, type LintResult, lint } from "./commands/lint.js";
export {
  type Listing,
  type ListOptions,
  listSubjects,
  listVersions,
  type SubjectRow,
  type VersionRow,
} from "./commands/list.js";
export { promote } from "./commands/promote/index.js";
export type { PromotedSettings, PromoteOptions, PromoteReport, PromoteResult } from "./commands/promote/types.js";
export { type PullOptions, type PullReport, type PullResult, type PullUpdate, pull } from "./commands/pull/index.js";
export {
  type RegisterOptions,
  type RegisterReport,
  type RegisterResult,
  register,
} from "./commands/register/index.js";
export { replay } from "./commands/replay/index.js";
export { sample } from "./commands/sample/index.js";
export type { SampleOptions } from "./commands/sample/options.js";
export { type RunningRegistry, type ServeOptions, serve } from "./commands/serve.js";
export {
  type LevelChange,
  type SetCompatOptions,
  type SetCompatReport,
  setCompat,
} from "./commands/set-compat/index.js";
export {
  type StatusDifference,
  type StatusOptions,
  type StatusReport,
  type StatusResult,
  type SyncState,
  status,
} from "./commands/status/index.js";
export { validate } from "./commands/validate/index.js";
export type { Release } from "./compat/diagnostic.js";
export { SEVERITIES, type Severity } from "./compat/diagnostic.js";
export type { DialectName } from "./compat/dialect.js";
export type { ChangeKind } from "./compat/diff/edits.js";
export type { Example } from "./compat/example.js";
export { type Direction, LEVELS, type Level, POLICIES, type Policy } from "./compat/level.js";
export type { DialectOptions } from "./formats/dialects/index.js";
export type { FormatName } from "./formats/index.js";
export type { Cause, EvidenceOptions, EvidenceReport } from "./messages/evidence/options.js";
export type {
  DeliveryEvent,
  PartitionDelivery,
  ProduceEvent,
  SendingEvent,
  TargetEvent,
} from "./messages/records/delivery-events.js";
export type { EncodeOptions, Output, ProduceOptions } from "./messages/records/encode-options.js";
export type {
  ConnectOrigin,
  ExplainedPart,
  ExplanationEvent,
  FailureEvent,
  MessageEvent,
  NoteEvent,
  OutputEvent,
  Position as MessagePosition,
  RecordDetails,
  RemarkOptions,
  ShownHeader,
} from "./messages/records/events.js";
export type { Input } from "./messages/records/input-kinds.js";
export type { ByteSource, DecodeOptions, Framing, KeyFormat } from "./messages/records/options.js";
export type { BrokerOptions, SaslMechanism, TopicOptions } from "./messages/records/topic-options.js";
export type {
  Config,
  LintConfig,
  NamedConsumer,
  PinnedReference,
  RegistryConfig,
  SchemaEntry,
} from "./project/config/config.js";
export type { SettingOrigin } from "./project/config/origins.js";
export type { Place } from "./project/files/place.js";
export type { Contract, ContractRule, Metadata, RuleSet } from "./registry/contracts/contract.js";
export type { RegistryOptions } from "./registry/options.js";
export type { Reference } from "./registry/registry.js";
export { CI_FORMATS, type CiFormat, ciReport } from "./report/ci/index.js";
export { diffMarkdown } from "./report/diff-markdown.js";
export { ERROR_CODES, type ErrorCode, SchemaproofError } from "./text/errors.js";
