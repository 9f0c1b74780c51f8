import type { Quirk, Source } from "./source.js";

/** Reads a file's bytes the way its author sees them, whatever editor or shell saved it. */
export function decodeSource(path: string, bytes: Uint8Array): Source {
  const { text: saved, quirk } = decodeBytes(bytes);
  const quirks = quirk ? [quirk] : [];
  const text = saved.includes("\r") ? saved.replace(/\r\n?/g, "\n") : saved;
  if (/\.ya?ml$/i.test(path)) return { path, text, quirks: [...quirks, "yaml"] };
  return unwrapReply({ path, text, quirks });
}

/** The text of a file that is no schema, in any encoding that a schema may have, with `\n` for its line ends. */
export function decodeText(bytes: Uint8Array): string {
  return decodeBytes(bytes).text.replace(/\r\n?/g, "\n");
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

function decodeBytes(bytes: Uint8Array): { text: string; quirk?: Quirk } {
  const utf16 = utf16ByteOrder(bytes);
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes), quirk: "utf-16" };
  try {
    const text = utf8.decode(bytes);
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return marked ? { text, quirk: "byte-order-mark" } : { text };
  } catch {
    // Replacement characters would make different texts equal; this code page keeps every byte apart.
    return { text: new TextDecoder("windows-1252").decode(bytes), quirk: "windows-1252" };
  }
}

/** Every schema starts with an ASCII character, so a zero byte beside it gives UTF-16 away without a mark. */
function utf16ByteOrder(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const first = bytes[0];
  const second = bytes[1];
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

const SCHEMA_MEMBER = /"schema"\s*:\s*"/;
const MEMBERS_OF_A_SCHEMA = ["type", "$schema", "$ref", "properties"];

function unwrapReply(source: Source): Source {
  const member = SCHEMA_MEMBER.exec(source.text);
  const reply = member && parseReply(source.text);
  if (!member || !reply) return source;
  const fileText = source.text;
  const contentStart = member.index + member[0].length;
  return {
    path: source.path,
    text: reply.schema.replaceAll("\r\n", "\n"),
    quirks: [...source.quirks, "registry-reply"],
    reply: {
      fileText,
      schemaType: reply.schemaType,
      offsetInFile: (offset) => skipCharacters(fileText, contentStart, offset),
    },
  };
}

function parseReply(text: string): { schema: string; schemaType: string | undefined } | undefined {
  let value: Record<string, unknown>;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  const { schema, schemaType } = value;
  if (typeof schema !== "string" || MEMBERS_OF_A_SCHEMA.some((key) => key in value)) return undefined;
  return { schema, schemaType: typeof schemaType === "string" ? schemaType : undefined };
}

/** The offset after `count` characters of a JSON string literal, whose escapes take more room than they mean. */
function skipCharacters(literal: string, from: number, count: number): number {
  let at = from;
  for (let seen = 0; seen < count; seen++) {
    if (literal.startsWith("\\r\\n", at)) at += 4;
    else if (literal[at] === "\\") at += literal[at + 1] === "u" ? 6 : 2;
    else at += 1;
  }
  return at;
}
