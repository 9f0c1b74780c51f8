// The list of schema formats. Each has a folder with a small manifest.ts, which declares its properties and loads the
// rest on demand, and an index.ts, which implements `Format`. To add a format, add its folder and name it here.
// Code outside a format's folder asks the manifest for a property, and never tests the format's name.
// sniff.ts detects a format from a file's text, unsupported.ts names the schema languages that are not read, and shared/
// holds the code that several formats use.

import type { ExampleFinder } from "../compat/example.js";
import type { Format } from "../compat/format.js";
import { manifest as avro } from "./avro/manifest.js";
import { manifest as json } from "./json-schema/manifest.js";
import { manifest as protobuf } from "./protobuf/manifest.js";
import type { Inference } from "./shared/infer/inference.js";
import type { FormatManifest } from "./shared/manifest.js";

export type FormatName = "avro" | "protobuf" | "json";

const MANIFESTS: Record<FormatName, FormatManifest> = { avro, protobuf, json };

export const FORMAT_NAMES = Object.keys(MANIFESTS) as readonly FormatName[];

/** The values of `schemaType` in Confluent's REST API. */
export const SCHEMA_TYPES = FORMAT_NAMES.map((name) => MANIFESTS[name].schemaType);

/** The format that a registry assumes where a request or a reply has no `schemaType`. */
export const DEFAULT_FORMAT: FormatName = "avro";

export function formatManifest(name: FormatName): FormatManifest {
  return MANIFESTS[name];
}

export function formatTitle(name: FormatName): string {
  return MANIFESTS[name].title;
}

export async function loadFormat(name: FormatName): Promise<Format> {
  return (await MANIFESTS[name].loadFormat()).format;
}

export async function loadExampleFinder(name: FormatName): Promise<ExampleFinder> {
  return (await MANIFESTS[name].loadExamples()).findExamples as ExampleFinder;
}

export async function loadInference(name: FormatName): Promise<Inference> {
  return (await MANIFESTS[name].loadInference()).inference as Inference;
}

/** The format that a `schemaType` of Confluent's REST API names. */
export function formatBySchemaType(schemaType: unknown): FormatName | undefined {
  return FORMAT_NAMES.find((name) => MANIFESTS[name].schemaType === schemaType);
}

/** The format that a file's extension, in any letter case, stands for. */
export function formatByExtension(path: string): FormatName | undefined {
  const lowered = path.toLowerCase();
  return EXTENSIONS.find(({ extension }) => lowered.endsWith(extension))?.name;
}

const EXTENSIONS = FORMAT_NAMES.flatMap((name) => listExtensions(name).map((extension) => ({ name, extension })));
const DECLARATION_EXTENSIONS = FORMAT_NAMES.flatMap((name) => MANIFESTS[name].declarationExtensions ?? []);

/** Every extension that stands for a format. */
export function listExtensions(name: FormatName): readonly string[] {
  const { extension, declarationExtensions = [] } = MANIFESTS[name];
  return [extension, ...declarationExtensions];
}

/** Whether a file's name says that it declares types, so that `Document.roots` lists the schemas in it. */
export function mayHoldSeveral(path: string): boolean {
  const lowered = path.toLowerCase();
  return DECLARATION_EXTENSIONS.some((extension) => lowered.endsWith(extension));
}

/** Whether a file's extension says that it is a schema. `.schema.yaml` does, though its text decides the format. */
export function hasSchemaExtension(path: string): boolean {
  return formatByExtension(path) !== undefined || /\.schema\.ya?ml$/i.test(path);
}

export function isDataFile(path: string): boolean {
  return /\.(json|ya?ml)$/i.test(path);
}

/** Whether a file's name allows it to hold this format. */
export function extensionAllows(path: string, name: FormatName): boolean {
  return formatByExtension(path) === name || (MANIFESTS[name].hasJsonSyntax === true && isDataFile(path));
}

/** A file's name without its folder and its extension. */
export function fileStem(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).replace(/(?<=.)(\.schema\.(json|ya?ml)|\.[a-z]\w*)$/i, "");
}
