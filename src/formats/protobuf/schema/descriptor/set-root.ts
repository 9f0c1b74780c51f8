import { SchemaproofError } from "../../../../text/errors.js";
import { didYouMean } from "../../../../text/suggest.js";
import { joinList } from "../../../../text/wording.js";
import { isBuiltInImport, isFeatureFile } from "../built-in-files.js";
import type { DescriptorProto, FileDescriptorProto } from "./descriptor-proto.js";

/** What the user has said about which schema of a set is meant. */
export interface SetChoice {
  /** The set's path, as it was given. */
  readonly label: string;
  /** What follows the `#`: the path of one of its files, or a message type. */
  readonly root: string | undefined;
  /** The value of `--message`. */
  readonly message: string | undefined;
}

/** The file in which message indexes count, and the full name of the message type if `root` names one. */
export interface SetRoot {
  readonly file: FileDescriptorProto;
  readonly message?: string;
}

/** A set of many files would flood an error that named them all. */
const MAX_LISTED = 20;

export function pickSetRoot(files: readonly FileDescriptorProto[], { label, root, message }: SetChoice): SetRoot {
  const paths = files.map((file) => ({ name: file.name, file }));
  if (root?.endsWith(".proto") || paths.some(({ name }) => name === root))
    return { file: findByName(paths, root ?? "", "file", label).file };
  const wanted = root ?? message;
  if (wanted !== undefined) {
    const { file, name } = findByName(files.flatMap(listMessages), wanted.replace(/^\./, ""), "message", label);
    return root === undefined ? { file } : { file, message: name };
  }

  const withMessages = files.filter((file) => file.messageType.length > 0 && !isSupplied(file));
  const imported = new Set(withMessages.flatMap((file) => [...file.dependency, ...(file.optionDependency ?? [])]));
  const candidates = withMessages.filter(({ name }) => !imported.has(name));
  const [file = files.at(-1), second] = candidates;
  if (file && !second) return { file };
  throw new SchemaproofError(`${label} holds several schemas: ${listSome(candidates, "and")}.`, {
    fix: `Name one, as in ${label}#${file?.name}, or name the message type with --message.`,
  });
}

interface Named {
  readonly name: string;
  readonly file: FileDescriptorProto;
}

/** `wanted` may leave out the folders of a file, or the package of a message, as long as it stays unambiguous. */
function findByName(all: readonly Named[], wanted: string, noun: "file" | "message", label: string): Named {
  const separator = noun === "file" ? "/" : ".";
  const own = all.filter(({ file }) => !isSupplied(file));
  const exact = all.find(({ name }) => name === wanted);
  const matches = exact ? [exact] : own.filter(({ name }) => name.endsWith(separator + wanted));
  const [match, second] = matches;
  if (match && !second) return match;
  const code = "invalid-options";
  if (match) {
    const fix = "Give the full name.";
    throw new SchemaproofError(`In ${label}, ${wanted} could be ${listSome(matches, "or")}.`, { code, fix });
  }
  const hint = didYouMean(
    wanted,
    own.flatMap(({ name }) => [name, name.slice(name.lastIndexOf(separator) + 1)]),
  );
  const others = own.length > 0 ? ` It has ${listSome(own, "and")}.` : "";
  throw new SchemaproofError(`${label} has no ${noun} ${wanted}.${hint || others}`, { code });
}

function listMessages(file: FileDescriptorProto): Named[] {
  const listIn = (messages: readonly DescriptorProto[], prefix: string): Named[] =>
    messages
      .filter(({ options }) => !options?.mapEntry)
      .flatMap(({ name, nestedType }) => [{ name: prefix + name, file }, ...listIn(nestedType, `${prefix}${name}.`)]);
  return listIn(file.messageType, file.package ? `${file.package}.` : "");
}

/** Whether the file comes with protoc or with the registry, and so is not what the set was made for. */
function isSupplied({ name }: FileDescriptorProto): boolean {
  return isBuiltInImport(name) || isFeatureFile(name);
}

function listSome(items: readonly { readonly name: string }[], conjunction: string): string {
  const names = items.slice(0, MAX_LISTED).map(({ name }) => name);
  return joinList(items.length > MAX_LISTED ? [...names, `${items.length - MAX_LISTED} more`] : names, conjunction);
}
