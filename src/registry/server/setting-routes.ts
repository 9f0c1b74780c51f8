import { constantCase, LEVELS, POLICIES } from "../../compat/level.js";
import { listOf } from "../../text/wording.js";
import { type Contents, MODES } from "../embedded/contents.js";
import { noSubject } from "../embedded/deletes.js";
import { rulesInForce } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import { modeInForce, requireWritable, setMode, subjectsIn } from "../embedded/modes.js";
import type { Rules } from "../registry.js";
import { flag, optional, text } from "../shapes.js";
import { faultOfSubject, splitSubject } from "../subject-names.js";
import { type Request, refuseOthers, unsupported } from "./request.js";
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

function configOf({ level, policy, normalize, group }: Rules): object {
  return { compatibilityLevel: level, compatibilityPolicy: policy, normalize, compatibilityGroup: group };
}

function wantsOwn(request: Request): boolean {
  return request.param("subject") !== "" && !request.flag("defaultToGlobal");
}

function getConfig(request: Request, { contents }: Service): object {
  const { subject } = request;
  const rules = wantsOwn(request) ? contents.rules.get(subject) : rulesInForce(contents, subject);
  if (!rules) throw new Fault(CODES.noOwnConfig, `Subject '${subject}' has no compatibility level of its own.`);
  return configOf(rules);
}

async function putConfig(request: Request, service: Service): Promise<object> {
  const [scope, body] = [scopeOf(request), await request.body()];
  const { compatibility, compatibilityPolicy, normalize, compatibilityGroup: group, ...rest } = body;
  const { validateFields, validateRules, validateNewSchemas = true, ...others } = rest;
  // To ask for what the registry does anyway is no request for more.
  refuseOthers({
    ...others,
    validateFields: validateFields || null,
    validateRules: validateRules || null,
    validateNewSchemas: validateNewSchemas === true ? null : validateNewSchemas,
  });
  if (compatibilityPolicy === "LOGICAL") throw unsupported("The policy LOGICAL");
  if (!optional(flag)(normalize) || !optional(text)(group)) {
    throw new Fault(CODES.invalidLevel, '"normalize" must be true or false, and "compatibilityGroup" text.');
  }
  const changes = {
    ...(compatibility !== undefined && {
      level: wordAmong(LEVELS, compatibility, "compatibility", CODES.invalidLevel),
    }),
    ...(compatibilityPolicy !== undefined && {
      policy: wordAmong(POLICIES, compatibilityPolicy, "compatibilityPolicy", CODES.invalidLevel),
    }),
    ...(normalize !== undefined && { normalize }),
    ...(group !== undefined && { group }),
  };
  await service.edit((contents) => {
    requireWritable(contents, scope);
    // As in Confluent, a record that names no level gets the default one, and not the one around it.
    contents.rules.set(scope, { level: "BACKWARD", ...contents.rules.get(scope), ...changes });
  });
  return body;
}

function deleteConfig(request: Request, service: Service): Promise<object> {
  const { subject } = request;
  return service.edit((contents) => {
    requireWritable(contents, subject);
    const rules = wantsOwn(request) ? contents.rules.get(subject) : rulesInForce(contents, subject);
    if (!rules) throw noSubject(subject);
    contents.rules.delete(subject);
    return configOf(rules);
  });
}

function getMode(request: Request, { contents, isReadOnly }: Service): object {
  const { subject } = request;
  if (wantsOwn(request) && !contents.modes.has(subject)) {
    throw new Fault(CODES.noOwnMode, `Subject '${subject}' has no mode of its own.`);
  }
  return { mode: isReadOnly ? "READONLY" : modeInForce(contents, subject) };
}

async function putMode(request: Request, service: Service): Promise<object> {
  const [scope, { mode: given, ...others }] = [scopeOf(request), await request.body()];
  refuseOthers(others);
  if (given === "FORWARD") throw unsupported("The mode FORWARD", CODES.invalidMode);
  const mode = wordAmong(MODES, given, "mode", CODES.invalidMode);
  await service.edit((contents) => setMode(contents, scope, mode, request.flag("force")));
  return { mode };
}

function deleteMode(request: Request, service: Service): Promise<object> {
  const { subject } = request;
  return service.edit((contents) => {
    const mode = wantsOwn(request) ? contents.modes.get(subject) : modeInForce(contents, subject);
    if (!mode) throw noSubject(subject);
    const below = request.flag("recursive") ? subjectsIn(contents, subject) : [];
    for (const scope of [subject, ...below]) contents.modes.delete(scope);
    return { mode };
  });
}

function listContexts(request: Request, { contents }: Service): string[] {
  const contexts = new Set([".", ...contents.subjects().map((subject) => `.${splitSubject(subject).context}`)]);
  const prefix = request.query("contextPrefix") ?? "";
  return request.page(
    [...contexts].filter((context) => context.startsWith(prefix) || context.startsWith(`.${prefix}`)).sort(),
  );
}

function deleteContext({ subject: scope }: Request, service: Service): Promise<void> {
  return service.edit((contents: Contents) => {
    if (subjectsIn(contents, scope).length > 0) {
      throw new Fault(CODES.contextNotEmpty, "The context holds subjects, which may be soft-deleted ones.");
    }
    contents.rules.delete(scope);
    contents.modes.delete(scope);
  });
}

/** A subject, or a whole context. */
function scopeOf({ subject }: Request): string {
  const fault = splitSubject(subject).name === "" ? undefined : faultOfSubject(subject);
  if (fault) throw new Fault(CODES.invalidSubject, `'${subject}' cannot be a subject: ${fault}.`);
  return subject;
}

function wordAmong<T extends string>(words: readonly T[], given: unknown, key: string, code: number): T {
  const word = words.find((each) => text(given) && each === constantCase(given));
  if (word) return word;
  throw new Fault(code, `"${key}" must be ${listOf(words, "or")}.`);
}
