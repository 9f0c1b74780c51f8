import { constantCase, LEVELS, POLICIES } from "../../compat/level.js";
import { joinList } from "../../text/wording.js";
import { MODES, type RegistryData } from "../embedded/data.js";
import { noSubjectError } from "../embedded/deletes.js";
import { effectiveCompatConfig } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import { effectiveMode, requireWritable, setMode, subjectsIn } from "../embedded/modes.js";
import type { CompatConfig } from "../registry.js";
import { splitSubject, subjectNameError } from "../subject-names.js";
import { isBoolean, isString, optional } from "../type-guards.js";
import { type Request, rejectUnsupported, unsupportedError } from "./request.js";
import type { Route, Service } from "./service.js";

export const settingRoutes: readonly Route[] = [
  ["GET", "/config/:subject?", getConfig],
  ["PUT", "/config/:subject?", putConfig],
  ["DELETE", "/config/:subject?", deleteConfig],
  ["GET", "/mode/:subject?", getMode],
  ["PUT", "/mode/:subject?", putMode],
  ["DELETE", "/mode/:subject?", deleteMode],
];

export const contextRoutes: readonly Route[] = [
  ["GET", "/contexts", listContexts],
  ["DELETE", "/contexts/:context", deleteContext],
];

function toConfigReply({ level, policy, normalize, group }: CompatConfig): object {
  return { compatibilityLevel: level, compatibilityPolicy: policy, normalize, compatibilityGroup: group };
}

function asksForOwnSetting(request: Request): boolean {
  return request.param("subject") !== "" && !request.flag("defaultToGlobal");
}

function getConfig(request: Request, { data }: Service): object {
  const { subject } = request;
  const config = asksForOwnSetting(request) ? data.configs.get(subject) : effectiveCompatConfig(data, subject);
  if (!config) throw new Fault(CODES.noOwnConfig, `Subject '${subject}' has no compatibility level of its own.`);
  return toConfigReply(config);
}

async function putConfig(request: Request, service: Service): Promise<object> {
  const [scope, body] = [requireScope(request), await request.body()];
  const { compatibility, compatibilityPolicy, normalize, compatibilityGroup: group, ...rest } = body;
  const { validateFields, validateRules, validateNewSchemas = true, ...others } = rest;
  // These settings are accepted only with the values that match what this server does anyway.
  rejectUnsupported({
    ...others,
    validateFields: validateFields || null,
    validateRules: validateRules || null,
    validateNewSchemas: validateNewSchemas === true ? null : validateNewSchemas,
  });
  if (compatibilityPolicy === "LOGICAL") throw unsupportedError("The policy LOGICAL");
  if (!optional(isBoolean)(normalize) || !optional(isString)(group)) {
    throw new Fault(CODES.invalidLevel, '"normalize" must be true or false, and "compatibilityGroup" text.');
  }
  const changes = {
    ...(compatibility !== undefined && {
      level: parseEnum(LEVELS, compatibility, "compatibility", CODES.invalidLevel),
    }),
    ...(compatibilityPolicy !== undefined && {
      policy: parseEnum(POLICIES, compatibilityPolicy, "compatibilityPolicy", CODES.invalidLevel),
    }),
    ...(normalize !== undefined && { normalize }),
    ...(group !== undefined && { group }),
  };
  await service.edit((data) => {
    requireWritable(data, scope);
    // As in Confluent, a new config that names no level gets the default level, not the inherited one.
    data.configs.set(scope, { level: "BACKWARD", ...data.configs.get(scope), ...changes });
  });
  return body;
}

function deleteConfig(request: Request, service: Service): Promise<object> {
  const { subject } = request;
  return service.edit((data) => {
    requireWritable(data, subject);
    const config = asksForOwnSetting(request) ? data.configs.get(subject) : effectiveCompatConfig(data, subject);
    if (!config) throw noSubjectError(subject);
    data.configs.delete(subject);
    return toConfigReply(config);
  });
}

function getMode(request: Request, { data, isReadOnly }: Service): object {
  const { subject } = request;
  if (asksForOwnSetting(request) && !data.modes.has(subject)) {
    throw new Fault(CODES.noOwnMode, `Subject '${subject}' has no mode of its own.`);
  }
  return { mode: isReadOnly ? "READONLY" : effectiveMode(data, subject) };
}

async function putMode(request: Request, service: Service): Promise<object> {
  const [scope, { mode: given, ...others }] = [requireScope(request), await request.body()];
  rejectUnsupported(others);
  if (given === "FORWARD") throw unsupportedError("The mode FORWARD", CODES.invalidMode);
  const mode = parseEnum(MODES, given, "mode", CODES.invalidMode);
  await service.edit((data) => setMode(data, scope, mode, request.flag("force")));
  return { mode };
}

function deleteMode(request: Request, service: Service): Promise<object> {
  const { subject } = request;
  return service.edit((data) => {
    const mode = asksForOwnSetting(request) ? data.modes.get(subject) : effectiveMode(data, subject);
    if (!mode) throw noSubjectError(subject);
    const below = request.flag("recursive") ? subjectsIn(data, subject) : [];
    for (const scope of [subject, ...below]) data.modes.delete(scope);
    return { mode };
  });
}

function listContexts(request: Request, { data }: Service): string[] {
  const contexts = new Set([".", ...data.subjects().map((subject) => `.${splitSubject(subject).context}`)]);
  const prefix = request.query("contextPrefix") ?? "";
  return request.page(
    [...contexts].filter((context) => context.startsWith(prefix) || context.startsWith(`.${prefix}`)).sort(),
  );
}

function deleteContext({ subject: scope }: Request, service: Service): Promise<void> {
  return service.edit((data: RegistryData) => {
    if (subjectsIn(data, scope).length > 0) {
      throw new Fault(CODES.contextNotEmpty, "The context holds subjects, which may be soft-deleted ones.");
    }
    data.configs.delete(scope);
    data.modes.delete(scope);
  });
}

/** The subject or the whole context that a request addresses. Throws for an invalid subject name. */
function requireScope({ subject }: Request): string {
  const reason = splitSubject(subject).name === "" ? undefined : subjectNameError(subject);
  if (reason) throw new Fault(CODES.invalidSubject, `'${subject}' cannot be a subject: ${reason}.`);
  return subject;
}

function parseEnum<T extends string>(words: readonly T[], given: unknown, key: string, code: number): T {
  const word = words.find((each) => isString(given) && each === constantCase(given));
  if (word) return word;
  throw new Fault(code, `"${key}" must be ${joinList(words, "or")}.`);
}
