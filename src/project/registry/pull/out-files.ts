import { posix } from "node:path";
import { type FormatName, formatByExtension, stemOf } from "../../../formats/index.js";
import type { CopiedSubject, Copy } from "../../../registry/embedded/mirror.js";
import type { Reference, SubjectVersion } from "../../../registry/registry.js";
import { labelOf } from "../../../registry/resolve.js";
import { seenFrom, splitSubject } from "../../../registry/subject-names.js";
import { printJson } from "../../../text/json-print.js";
import { parseData } from "../../../text/parse-data.js";
import { unlessUnreadable } from "../../../text/text-error.js";
import { Catalog } from "../../catalog.js";
import type { Config, SchemaEntry } from "../../config/config.js";
import { ProjectFile, snapshotOf } from "../../files/snapshot.js";
import { Finder } from "../../imports/finder.js";
import { Library } from "../../imports/library.js";
import { Linker } from "../../imports/linker.js";
import { Pins } from "../../imports/pins.js";
import { childOf } from "../../paths.js";
import { FileNames } from "./file-names.js";

/** The latest version of a subject, as a file. */
export interface OutFile {
  /** Relative to the folder. */
  readonly path: string;
  readonly text: string;
  readonly latest: SubjectVersion;
  readonly copied: CopiedSubject;
}

/** A file for each subject that has a live version. One that is imported by a path is put there, where that is safe. */
export function outFilesOf({ subjects }: Copy): OutFile[] {
  const live = subjects.flatMap((copied) => {
    const latest = copied.versions.findLast(({ deleted }) => !deleted);
    return latest ? { copied, latest } : [];
  });
  const importedAs = new Map(
    live
      .filter(({ latest }) => latest.format !== "avro")
      .flatMap(({ latest }) =>
        referencesOf(latest).map(({ subject, name }) => [subject, posix.normalize(name)] as const),
      ),
  );
  const names = new FileNames();
  return live
    .toSorted((a, b) => +importedAs.has(b.latest.subject) - +importedAs.has(a.latest.subject))
    .map(({ copied, latest }) => {
      const { subject, format } = latest;
      return {
        path: names.claim(subject, format, importedAs.get(subject)),
        text: readableText(latest),
        latest,
        copied,
      };
    });
}

/** Registries store JSON on one line. Key order and the digits of numbers stay as they are. */
export function readableText({ format, text }: { readonly format: FormatName; readonly text: string }): string {
  if (format === "protobuf" || text.trim().includes("\n")) return text;
  const root = unlessUnreadable(() =>
    parseData({ path: "", text, quirks: [] }, { comments: false, textAfterRoot: false }),
  );
  return root ? `${printJson(root, { indent: true, keepOrder: true })}\n` : text;
}

/** The config under which the files have the subjects, the levels and the references that they have in the registry. */
export async function configFor(files: readonly OutFile[], { globalRules }: Copy): Promise<Config> {
  const needsPins = await misledFiles(files);
  const general = new Map<string, SchemaEntry>();
  const special = files.flatMap((file): SchemaEntry[] => {
    const { path, latest, copied } = file;
    const { level, policy } = copied.rules;
    const extras = {
      ...(formatByExtension(path) !== latest.format && { format: latest.format }),
      ...(level !== globalRules.level && { compatibility: level }),
      ...(policy !== globalRules.policy && { policy: policy ?? "STRICT" }),
      ...(needsPins.has(file) && { references: referencesOf(latest) }),
    };
    const isPlain = Object.keys(extras).length === 0 && !path.includes("/") && stemOf(path) === latest.subject;
    if (!isPlain) return [{ files: path, subject: latest.subject, ...extras }];
    const glob = `*${path.slice(latest.subject.length)}`;
    general.set(glob, { files: glob, subject: "{name}" });
    return [];
  });
  const { level: compatibility, policy } = globalRules;
  return { compatibility, ...(policy && { policy }), schemas: [...special, ...general.values()] };
}

/** The files whose imports would not lead to the very versions that they refer to. */
async function misledFiles(files: readonly OutFile[]): Promise<Set<OutFile>> {
  const root = "/";
  const placed = new Map(
    files.map((each) => [ProjectFile.reading(childOf(root, each.path), () => Buffer.from(each.text)), each]),
  );
  const library = new Library();
  await library.load(files.map(({ latest }) => latest.format));
  const catalog = new Catalog(root, {});
  const finder = new Finder({ root, top: root, importRoots: [], isVersioned: () => true }, catalog, library);
  const linker = new Linker(snapshotOf([...placed.keys()]), finder, library, new Pins(catalog), root);

  const misled = [...placed].filter(([file, { latest }]) => {
    const referred = new Set(referencesOf(latest).map(labelOf));
    const leadsRight = ([target, ...rivals]: readonly ProjectFile[]): boolean => {
      const found = target && placed.get(target);
      return found !== undefined && rivals.length === 0 && referred.has(labelOf(found.latest));
    };
    return (
      referred.size > 0 &&
      !linker.linksOf(file, latest.format).every((link) => link.wanted.builtIn || leadsRight(link.files))
    );
  });
  return new Set(misled.map(([, file]) => file));
}

function referencesOf({ subject, references }: SubjectVersion): Reference[] {
  return references.map((each) => ({ ...each, subject: seenFrom(splitSubject(subject).context, each.subject) }));
}
