/**
 * The registry compiles patterns with Java, whose syntax is not JavaScript's: it refuses a stray `{`, `[]` and
 * unknown escapes, and takes possessive quantifiers, atomic groups and inline flags.
 */

/** Why Java refuses a pattern, or `undefined` where it takes it. */
export function findJavaPatternError(pattern: string): string | undefined {
  try {
    new PatternReader(pattern).read();
    return undefined;
  } catch (error) {
    if (error instanceof PatternFault) return error.message;
    throw error;
  }
}

/** The nearest JavaScript expression, or `undefined` where there is none. */
export function asRegExp(pattern: string): RegExp | undefined {
  const [prefix = "", inline = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = unquote(pattern.slice(prefix.length)).replace(
    /\[(?:\\.|[^\]\\])*\]|\\p\{(\w+)\}|\\.|\(\?>|([*+?}])\+/g,
    (token, property: string | undefined, possessive: string | undefined) =>
      token.startsWith("[") ? translateClass(token) : (possessive ?? EQUIVALENTS.get(property ?? token) ?? token),
  );
  // Without the u flag JavaScript would read \p{…} as plain letters, and say nothing.
  for (const flags of /\\p/i.test(source) ? ["u"] : ["u", ""]) {
    try {
      return new RegExp(source, inline + flags);
    } catch {}
  }
  return undefined;
}

/** Inside `[…]`, quantifiers are plain characters, and a set such as `\p{Alpha}` needs no brackets of its own. */
function translateClass(characterClass: string): string {
  return characterClass.replace(
    /\\p\{(\w+)\}|\\./g,
    (token, property = "") => EQUIVALENTS.get(property)?.replace(/^\[|\]$/g, "") ?? token,
  );
}

const EQUIVALENTS = new Map(
  Object.entries({
    "\\A": "^",
    "\\Z": "$",
    "\\z": "$",
    "(?>": "(?:",
    Alpha: "[A-Za-z]",
    Alnum: "[A-Za-z0-9]",
    Digit: "\\d",
    Lower: "[a-z]",
    Upper: "[A-Z]",
  }),
);

function unquote(pattern: string): string {
  return pattern.replace(/\\Q([\s\S]*?)(?:\\E|$)|\\[\s\S]/g, (whole, quoted: string | undefined) =>
    quoted === undefined ? whole : quoted.replace(/[\\^$.*+?()[\]{}|/-]/g, "\\$&"),
  );
}

class PatternFault extends Error {}

const GROUP_OPENER = /\?(?:[:=!>]|<[=!]|<([A-Za-z][A-Za-z\d]*)>|([idmsuxUc]*(?:-[idmsuxUc]*)?)([:)]))/y;
const REPETITION = /\{(\d+)(?:,(\d*))?\}/y;
const CHARACTER_ESCAPE =
  /0(?:[0-3][0-7]{2}|[0-7]{1,2})|x[\da-fA-F]{2}|x\{[\da-fA-F]+\}|u[\da-fA-F]{4}|c[\s\S]|[aefnrt]|[^A-Za-z\d]/uy;
const CLASS_ESCAPE = /[dDhHsSvVwW]|[pP](?:[LMNZCPS]|\{([^}]+)\})|N\{[^}]+\}/y;
const ESCAPE_OUTSIDE_CLASS = /b\{g\}|[1-9ABGRXZbz]|k<([A-Za-z][A-Za-z\d]*)>/y;
const PROPERTY =
  /^(?:I[ns].+|java.+|.+=.+|[LMNZCPS][a-z]?|LC|LD|L1|all|ASCII|Alnum|Alpha|Blank|Cntrl|Digit|Graph|Lower|Print|Punct|Space|Upper|XDigit)$/;
const CONTROL_CODES: Record<string, number> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };

class PatternReader {
  private at = 0;
  private readonly text: string;
  private readonly groupNames = new Set<string>();

  constructor(pattern: string) {
    this.text = unquote(pattern);
  }

  read(): void {
    let depth = 0;
    let repeatable = false;
    while (this.at < this.text.length) {
      const character = this.text.charAt(this.at);
      if ("*+?{".includes(character)) {
        this.quantifier(character, repeatable);
        repeatable = false;
        continue;
      }
      this.at++;
      repeatable = character !== "(" && character !== "|";
      if (character === "\\") this.escape(false);
      else if (character === "[") this.characterClass();
      else if (character === ")" && --depth < 0) throw new PatternFault("a ) closes no group");
      else if (character === "(") {
        const opened = this.group();
        // Free-spacing mode changes the meaning of all that follows, so nothing more can be said.
        if (opened === "free-spacing") return;
        if (opened === "group") depth++;
      }
    }
    if (depth > 0) throw new PatternFault("a group is not closed");
  }

  private quantifier(character: string, repeatable: boolean): void {
    if (character === "{") {
      const [, least, most] = this.match(REPETITION) ?? [];
      if (least === undefined) throw new PatternFault("a { starts no repetition; write \\{ for the character");
      if (Number(most || least) < Number(least) || Number(most || least) >= 2 ** 31) {
        throw new PatternFault("a repetition's range is impossible");
      }
    } else if (repeatable) this.at++;
    else throw new PatternFault(`a ${character} has nothing to repeat`);
    this.match(/[?+]/y);
  }

  private group(): "group" | "flags" | "free-spacing" {
    if (this.text[this.at] !== "?") return "group";
    const opener = this.match(GROUP_OPENER);
    if (!opener) throw new PatternFault("a group starts with an unknown (? or has an illegal name");
    const [, name, flags, end] = opener;
    if (name && this.groupNames.has(name)) throw new PatternFault(`two groups are named ${name}`);
    if (name) this.groupNames.add(name);
    if (flags?.split("-")[0]?.includes("x")) return "free-spacing";
    return end === ")" ? "flags" : "group";
  }

  private characterClass(): void {
    let depth = 1;
    let first = true;
    this.match(/\^/y);
    while (depth > 0) {
      const character = this.text[this.at];
      if (character === undefined) throw new PatternFault("a [ is not closed");
      if (character === "[" || (character === "]" && !first)) {
        this.match(/\[\^?|\]/y);
        depth += character === "[" ? 1 : -1;
      } else {
        const from = this.classMember();
        if (from !== undefined && this.match(/-(?![[\]])/y) && (this.classMember() ?? -1) < from) {
          throw new PatternFault("a range in [ ] runs backwards");
        }
      }
      first = character === "[";
    }
  }

  /** The code point of a single character; `undefined` for a set such as `\d`. */
  private classMember(): number | undefined {
    const [character] = this.match(/[\s\S]/uy) ?? [];
    return character === "\\" ? this.escape(true) : character?.codePointAt(0);
  }

  private escape(inClass: boolean): number | undefined {
    const [single] = this.match(CHARACTER_ESCAPE) ?? [];
    if (single) return escapedCodePoint(single);
    const set = this.match(CLASS_ESCAPE);
    if (set?.[1] && !PROPERTY.test(set[1])) throw new PatternFault(`the property ${set[1]} is unknown`);
    if (set) return undefined;
    const other = inClass ? null : this.match(ESCAPE_OUTSIDE_CLASS);
    if (!other) throw new PatternFault(`\\${this.text.charAt(this.at)} is not an escape here`);
    if (other[1] && !this.groupNames.has(other[1])) throw new PatternFault(`no group is named ${other[1]}`);
    return undefined;
  }

  private match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const found = sticky.exec(this.text);
    if (found) this.at = sticky.lastIndex;
    return found;
  }
}

function escapedCodePoint(escaped: string): number | undefined {
  if (/^[xu]./.test(escaped)) return Number.parseInt(escaped.replace(/[xu{}]/g, ""), 16);
  if (escaped.startsWith("0")) return Number.parseInt(escaped, 8);
  if (escaped.startsWith("c")) return escaped.charCodeAt(1) ^ 64;
  return CONTROL_CODES[escaped] ?? escaped.codePointAt(0);
}
