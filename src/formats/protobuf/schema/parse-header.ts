// The statements at the top of a file: `syntax` or `edition`, and `import`. Each keyword has already been read.
import { joinList } from "../../../text/wording.js";
import { isBuiltInImport, isFeatureFile } from "./built-in-files.js";
import type { Cursor } from "./cursor.js";
import { EDITIONS } from "./features.js";
import type { ProtoImport, SyntaxVersion, Token } from "./syntax-tree.js";

/** Reads `syntax` or `edition`. `index` counts the declarations before it. */
export function readSyntax(cursor: Cursor, keyword: Token, index: number): SyntaxVersion {
  const isEdition = keyword.text === "edition";
  if (isEdition && !cursor.isLenient)
    cursor.fail("The registry does not read Protobuf editions.", keyword, 'Use syntax = "proto3";');
  if (index > 0) cursor.fail(`${keyword.text} must be the first declaration.`, keyword, "Keep one, at the top.");
  cursor.expect("=");
  const syntax = isEdition ? readEdition(cursor) : readVersion(cursor);
  cursor.expect(";");
  return syntax;
}

function readVersion(cursor: Cursor): SyntaxVersion {
  const value = cursor.string('"proto2" or "proto3" in quotes');
  if (value.text === "proto2" || value.text === "proto3") return value.text;
  return cursor.fail(`The syntax "${value.text}" is unknown.`, value, 'Write "proto2" or "proto3".');
}

function readEdition(cursor: Cursor): SyntaxVersion {
  const value = cursor.string("an edition in quotes");
  if (!EDITIONS.includes(value.text))
    cursor.fail(`The edition "${value.text}" is unknown.`, value, `This release reads ${joinList(EDITIONS)}.`);
  cursor.edition = Number(value.text);
  return "editions";
}

export function readImport(cursor: Cursor): ProtoImport {
  const modifier = cursor.atString() ? undefined : cursor.word("a path in quotes");
  if (modifier && !["public", cursor.edition >= 2024 ? "option" : "weak"].includes(modifier.text)) {
    cursor.fail(`Expected a path in quotes, but found ${modifier.text}.`, modifier);
  }
  const span = cursor.string("a path in quotes");
  cursor.expect(";");
  const path = span.text;
  const isPublic = modifier?.text === "public";
  // Such a file defines no type that a field could have, so messages can be read without it.
  const isForOptions = modifier?.text === "option" || (cursor.isEdition && isFeatureFile(path));
  const lookups = isForOptions ? [] : [{ by: "search-path", path } as const];
  return { name: path, span, lookups, builtIn: isForOptions || isBuiltInImport(path), isPublic };
}
