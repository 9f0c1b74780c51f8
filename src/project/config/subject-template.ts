export const PLACEHOLDERS = ["name", "dir", "dir2", "dir3", "dir4", "path", "record", "major"] as const;
export type Placeholder = (typeof PLACEHOLDERS)[number];

/** A `{placeholder}` or a `${VARIABLE}` in a subject. */
export interface Blank {
  readonly kind: "placeholder" | "variable";
  readonly name: string;
}

export function isPlaceholder(name: string): name is Placeholder {
  return PLACEHOLDERS.some((known) => known === name);
}

/** Replaces each blank in one pass, so that a value is never read as a template in its turn. */
export function fillTemplate(template: string, fill: (blank: Blank) => string): string {
  // A check fills one template for every schema, and splitting it is most of that work.
  if (lastSplit?.template !== template) lastSplit = { template, pieces: splitTemplate(template) };
  return lastSplit.pieces.reduce<string>((text, piece) => text + (typeof piece === "string" ? piece : fill(piece)), "");
}

let lastSplit: { readonly template: string; readonly pieces: readonly (string | Blank)[] } | undefined;

function splitTemplate(template: string): (string | Blank)[] {
  return template.split(/(\$?\{\w*\})/).flatMap((piece, index): (string | Blank)[] => {
    if (index % 2 === 0) return [piece];
    const [dollar = "", name = ""] = piece.slice(0, -1).split("{");
    // `${name}` is a dollar sign before a placeholder, which is how configs without variables have to be read.
    return dollar && !isPlaceholder(name) ? [{ kind: "variable", name }] : [dollar, { kind: "placeholder", name }];
  });
}

export function hasBlanks(text: string): boolean {
  return fillTemplate(text, () => "") !== text;
}

export function listBlanks(template: string, kind: Blank["kind"]): string[] {
  const names: string[] = [];
  fillTemplate(template, (blank) => {
    if (blank.kind === kind) names.push(blank.name);
    return "";
  });
  return names;
}
