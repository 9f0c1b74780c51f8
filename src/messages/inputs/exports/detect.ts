// Tells a tool's export from plain JSON values whose fields happen to have the same names.
import type { JsonNode, JsonObject } from "../../../text/json-tree.js";
import { InvalidJson, parseValue } from "../../schemas/json-value.js";
import { peekJsonTexts } from "../stream/json-texts.js";
import type { PlainJson } from "../stream/reader.js";
import type { Window } from "../stream/window.js";
import { findTool } from "./read.js";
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

type Fits = (json: string) => boolean;

const MAX_SAMPLES = 16;
const PLAIN: ExportGuess = { isExport: false, isAmbiguous: false };

export async function detectExport(window: Window, plainJson: PlainJson | undefined): Promise<ExportGuess> {
  // Most inputs are settled by their first value, and a pipe need not be kept waiting for more.
  if ((await peekSamples(window, 1)).length === 0) return PLAIN;
  const samples = await peekSamples(window, MAX_SAMPLES);
  if (samples.length === 0) return PLAIN;
  const isOneList = plainJson?.opensLists === false && /^\s*\[/.test(window.bytes.toString("latin1", 0, 4096));
  const guess = askSchema(samples, plainJson?.fits, isOneList);
  if (samples.some(({ isMarked }) => isMarked)) return { ...guess, evidence: "own members" };
  const isDecoded = samples.some(({ value }) => value && value.kind !== "string" && value.kind !== "null");
  return isDecoded ? { ...guess, evidence: "decoded values" } : guess;
}

/** `isOneList`: the samples are the items of a list, which the schema would take as one value. */
function askSchema(samples: readonly Sample[], fits: Fits | undefined, isOneList: boolean): ExportGuess {
  const isMarked = samples.some((sample) => sample.isMarked);
  const hasPosition = samples.some(({ object }) => ["offset", "Offset"].some((name) => object.members.has(name)));
  const isLikely = hasPosition || samples.some(({ value }) => value?.kind === "object");
  const byShape = { isExport: isMarked, isAmbiguous: !isMarked && isLikely };
  if (!fits) return byShape;

  const fitsWhole: Fits = isOneList ? (json) => fits(`[${json}]`) : fits;
  const fittingValue = samples.find(({ value }) => value && value.kind !== "null" && fits(sourceText(value)));
  if (samples.some(({ object, valueMember }) => constrainsMember(object, valueMember, fitsWhole)))
    return { isExport: false, isAmbiguous: isMarked || fittingValue !== undefined };
  // An open schema accepts any object, and so says nothing for the plain reading.
  if (samples.some(({ object }) => fitsWhole(sourceText(object))))
    return { isExport: isMarked || (hasPosition && fittingValue !== undefined), isAmbiguous: isMarked || isLikely };
  if (isMarked) return byShape;
  if (fittingValue) {
    const { value, valueMember } = fittingValue;
    return { isExport: true, isAmbiguous: value?.kind === "object" && constrainsMember(value, valueMember, fits) };
  }
  return samples.every(({ value }) => !value || value.kind === "null")
    ? { isExport: true, isAmbiguous: true }
    : byShape;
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

const VALUES_OF_EACH_KIND = ["null", "true", "1", '"a"', "[]", "{}"];

/** Whether the schema has a field of this name: it then accepts the object with some values there, and not with all. */
export function constrainsMember({ members }: JsonObject, name: string, fits: Fits): boolean {
  const others = [...members].flatMap(([key, node]) =>
    key === name ? [] : `${JSON.stringify(key)}:${sourceText(node)}`,
  );
  const own = members.get(name);
  const outcomes = [...(own ? [sourceText(own)] : []), ...VALUES_OF_EACH_KIND].map((value) =>
    fits(`{${[...others, `"${name}":${value}`].join(",")}}`),
  );
  return outcomes.includes(true) && outcomes.includes(false);
}
