// Tells a tool's export from plain JSON values whose fields happen to have the same names.
import type { JsonNode, JsonObject } from "../../../text/json-tree.js";
import { InvalidJson, parseValue } from "../../schemas/json-value.js";
import { peekJsonTexts } from "../stream/json-texts.js";
import type { PlainJson } from "../stream/reader.js";
import type { Window } from "../stream/window.js";
import { findTool } from "./read.js";
import { describesMembers, type Fits, findRepaired, hasField, toMembers } from "./schema-probe.js";
import { sourceText } from "./tool.js";

export interface ExportGuess {
  readonly isExport: boolean;
  /** The other reading is possible too. */
  readonly isAmbiguous: boolean;
  /** What speaks for an export, whatever the schema says: members that only a tool writes, or values that are not text. */
  readonly evidence?: "own members" | "decoded values";
}

interface Sample {
  readonly object: JsonObject;
  readonly valueMember: string;
  readonly value: JsonNode | undefined;
  readonly isMarked: boolean;
}

const MAX_SAMPLES = 16;
const POSITIONS = ["offset", "Offset"];

export async function detectExport(window: Window, plainJson: PlainJson | undefined): Promise<ExportGuess> {
  // Most inputs are settled by their first value, and a pipe need not be kept waiting for more.
  const samples = (await peekSamples(window, 1)).length > 0 ? await peekSamples(window, MAX_SAMPLES) : [];
  if (samples.length === 0) return { isExport: false, isAmbiguous: await wrapsValue(window, plainJson?.fits) };
  const isOneList = plainJson?.opensLists === false && /^\s*\[/.test(window.bytes.toString("latin1", 0, 4096));
  const guess = plainJson ? askSchema(samples, plainJson.fits, isOneList) : judgeByShape(samples);
  if (samples.some(({ isMarked }) => isMarked)) return { ...guess, evidence: "own members" };
  const isDecoded = samples.some(({ value }) => value && value.kind !== "string" && value.kind !== "null");
  return isDecoded ? { ...guess, evidence: "decoded values" } : guess;
}

function judgeByShape(samples: readonly Sample[]): ExportGuess {
  const isMarked = samples.some((sample) => sample.isMarked);
  const isLikely = hasMember(samples, POSITIONS) || samples.some(({ value }) => value?.kind === "object");
  return { isExport: isMarked, isAmbiguous: !isMarked && isLikely };
}

/** `isOneList`: the samples are the items of a list, which the schema would take as one value. */
function askSchema(samples: readonly Sample[], fits: Fits | undefined, isOneList: boolean): ExportGuess {
  const byShape = judgeByShape(samples);
  const isMarked = byShape.isExport;
  // Some tools leave out a tombstone's value, but a record's position alone is a common message too.
  const hasValues = samples.some(({ value }) => value);
  if (!fits) return hasValues ? byShape : { isExport: false, isAmbiguous: true };

  const fitsWhole: Fits = isOneList ? (json) => fits(`[${json}]`) : fits;
  const fittingValue = samples.find(({ value }) => value && value.kind !== "null" && fits(sourceText(value)));
  if (areDescribed(samples, fitsWhole)) return { isExport: false, isAmbiguous: isMarked || fittingValue !== undefined };
  // An open schema accepts any object, and so says nothing for the plain reading.
  if (samples.some(({ object }) => fitsWhole(sourceText(object)))) {
    const isExport = hasValues && (isMarked || (hasMember(samples, POSITIONS) && fittingValue !== undefined));
    return { isExport, isAmbiguous: isMarked || byShape.isAmbiguous };
  }
  if (isMarked) return byShape;
  if (fittingValue) {
    const { value, valueMember } = fittingValue;
    const isAmbiguous = value?.kind === "object" && constrainsMember(value, valueMember, fits);
    return { isExport: true, isAmbiguous };
  }
  // The fault is then inside the value, and the error should point there.
  const first = samples[0]?.value;
  if (first?.kind === "object" && findRepaired(toMembers(first), fits)) return { isExport: true, isAmbiguous: true };
  const areTombstones =
    samples.every(({ value }) => !value || value.kind === "null") && hasMember(samples, ["key", ...POSITIONS]);
  return areTombstones ? { isExport: true, isAmbiguous: true } : byShape;
}

/** Whether the objects are the schema's own values. An invalid one counts, or it would pass as an exported record. */
function areDescribed(samples: readonly Sample[], fits: Fits): boolean {
  return samples.some(({ object, valueMember }, index) => {
    const members = toMembers(object);
    // A repair takes many attempts, so only the first object gets one.
    const valid = index === 0 ? (findRepaired(members, fits) ?? members) : members;
    return hasField(valid, valueMember, fits) || describesMembers(valid, valueMember, fits);
  });
}

function hasMember(samples: readonly Sample[], names: readonly string[]): boolean {
  return samples.some(({ object }) => names.some((name) => object.members.has(name)));
}

/** Whether the input starts like an envelope with a slip in it: the schema takes its `value`, and not the whole. */
async function wrapsValue(window: Window, fits: Fits | undefined): Promise<boolean> {
  const [first] = fits ? await peekJsonTexts(window, 1) : [];
  const object = first?.bytes.includes('"value"') ? parseValue(first.bytes) : undefined;
  if (!fits || object instanceof InvalidJson || object?.kind !== "object") return false;
  const value = object.members.get("value");
  return value?.kind === "object" && fits(sourceText(value)) && !fits(sourceText(object));
}

/** The input's first objects, or none if one of them cannot be an exported record. Broken JSON is no evidence. */
async function peekSamples(window: Window, count: number): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (const { bytes, fault } of await peekJsonTexts(window, count)) {
    if (fault) break;
    const object = bytes.includes('alue"') || bytes.includes('ffset"') ? parseValue(bytes) : undefined;
    if (object instanceof InvalidJson) continue;
    const tool = object?.kind === "object" ? findTool(object) : undefined;
    if (!tool || object?.kind !== "object") return samples.some(({ isMarked }) => isMarked) ? samples : [];
    const { valueMember } = tool;
    samples.push({
      object,
      valueMember,
      value: object.members.get(valueMember),
      isMarked: tool.match(object) === "certain",
    });
  }
  return samples;
}

/** Whether the schema has a field for this member of the object. */
export function constrainsMember(object: JsonObject, name: string, fits: Fits): boolean {
  return hasField(toMembers(object), name, fits);
}
