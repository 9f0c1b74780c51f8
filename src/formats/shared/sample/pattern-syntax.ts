import { ignoreErrors } from "../../../text/errors.js";

const NAMED_SET = String.raw`\\[pP](?:\{[^}]+\}|\w)|\[:\w+:\]`;
const CODE_POINT = String.raw`\\[ux]\{[\da-fA-F]+\}`;
const IN_CLASS = new RegExp(String.raw`${NAMED_SET}|\\.`, "gs");
const TOKEN = new RegExp(
  String.raw`\[(?:\[:\w+:\]|\\.|[^\]\\])*\]|${NAMED_SET}|${CODE_POINT}|\\Q.*?(?:\\E|$)|\\.|\(\?(?:[a-zU-]+[:)]|P<|<[=!])`,
  "gs",
);

const POSIX_SETS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: "A-Za-z0-9",
    alpha: "A-Za-z",
    ascii: " -~",
    blank: " ",
    digit: "0-9",
    graph: "!-~",
    lower: "a-z",
    print: " -~",
    punct: "!-/:-@",
    space: " ",
    upper: "A-Z",
    word: String.raw`\w`,
    xdigit: "0-9a-fA-F",
  }),
);

/** Rewrites what JavaScript and RE2 have and randexp lacks, into syntax that matches some of the same strings. */
export function simplifyPattern(pattern: string): string {
  return pattern.replace(TOKEN, (token) => {
    if (token.startsWith("[")) return `[${token.slice(1, -1).replace(IN_CLASS, (part) => listMembers(part) ?? part)}]`;
    if (token.startsWith("(")) return simplifyGroupStart(token);
    if (token.startsWith("\\Q")) return token.replace(/^\\Q|\\E$/g, "").replace(/\W/g, "\\$&");
    if (/^\\[ux]\{/.test(token)) return `(?:${escapeUnits(String.fromCodePoint(Number(`0x${token.slice(3, -1)}`)))})`;
    const members = listMembers(token);
    return members === undefined ? token.replace(/^\\[AzZ]$/, "") : `[${members}]`;
  });
}

/** Flags are dropped. A lookbehind becomes a lookahead, which randexp skips. */
function simplifyGroupStart(token: string): string {
  if (token === "(?P<") return "(?<";
  if (token.startsWith("(?<")) return "(?=";
  return token.endsWith(")") ? "" : "(?:";
}

const MAX_MEMBERS = 52;

/** The first members of a named set, such as `\p{Lu}`, for use between brackets. `undefined` for any other token. */
function listMembers(token: string): string | undefined {
  if (token.startsWith("[:")) return POSIX_SETS.get(token.slice(2, -2));
  const [, letter, name] = /^\\([pP])\{?([^}]+)\}?$/.exec(token) ?? [];
  const set = [name, `Script=${name}`]
    .map((property) => letter && ignoreErrors(() => new RegExp(`\\${letter}{${property}}`, "u")))
    .find(Boolean);
  if (!set) return undefined;
  let members = "";
  for (let code = 0x20; code < 0xd800 && members.length < MAX_MEMBERS; code++)
    if (set.test(String.fromCharCode(code))) members += String.fromCharCode(code);
  return escapeUnits(members);
}

function escapeUnits(text: string): string {
  return text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
