import type { Format } from "../compat/format.js";

interface Registration {
  readonly title: string;
  readonly extension: string;
  /** It may also be saved as plain `.json` or `.yaml`. */
  readonly inDataFiles?: boolean;
  /** An import may lead to a file of any name. */
  readonly importsAnyFile?: boolean;
  /** A format's code is loaded only when a schema in it is read, which keeps start-up short. */
  load(): Promise<{ readonly format: Format }>;
}

const REGISTERED = {
  avro: { title: "Avro", extension: ".avsc", inDataFiles: true, load: () => import("./avro/index.js") },
  protobuf: { title: "Protobuf", extension: ".proto", load: () => import("./protobuf/index.js") },
  json: {
    title: "JSON Schema",
    extension: ".schema.json",
    inDataFiles: true,
    importsAnyFile: true,
    load: () => import("./json-schema/index.js"),
  },
};

export type FormatName = keyof typeof REGISTERED;
const FORMATS: Record<FormatName, Registration> = REGISTERED;
export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

export async function loadFormat(name: FormatName): Promise<Format> {
  return (await FORMATS[name].load()).format;
}

export function titleOf(name: FormatName): string {
  return FORMATS[name].title;
}

/** The format that a file's name settles, in any letter case. */
export function formatByExtension(path: string): FormatName | undefined {
  const lowered = path.toLowerCase();
  return FORMAT_NAMES.find((name) => lowered.endsWith(FORMATS[name].extension));
}

export function isDataFile(path: string): boolean {
  return /\.(json|ya?ml)$/i.test(path);
}

/** Whether a file's name allows it to hold this format. */
export function nameAllows(path: string, name: FormatName): boolean {
  return formatByExtension(path) === name || (FORMATS[name].inDataFiles === true && isDataFile(path));
}

export function importsAnyFile(name: FormatName): boolean {
  return FORMATS[name].importsAnyFile === true;
}

/** A file's name without its folder and its extension. */
export function stemOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).replace(/(?<=.)(\.schema\.(json|ya?ml)|\.[a-z]\w*)$/i, "");
}
