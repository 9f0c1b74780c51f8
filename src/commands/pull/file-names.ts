import { extensionAllows, type FormatName, formatManifest } from "../../formats/index.js";
import { CONFIG_FILES } from "../../project/config/find.js";

const MAX_NAME = 120;
const MAX_DEPTH = 16;
/** Names that a tool or Windows gives a meaning of its own. */
const SPECIAL =
  /^((con|prn|aux|nul|com\d|lpt\d)(\..*)?|node_modules|package(-lock)?\.json|[tj]sconfig\..*|composer\.json)$/i;

/** Makes relative paths from untrusted names. Each stays inside the folder, and is unique even if case is ignored. */
export class FileNames {
  private readonly files = new Set(CONFIG_FILES);
  private readonly folders = new Set<string>();

  /** `imported` is the path by which other schemas import this one; it is kept where it is safe. */
  claim(subject: string, format: FormatName, imported: string | undefined): string {
    const [exact = ""] = [imported ?? "", subject].filter(
      (path) => extensionAllows(path, format) && !/\.ya?ml$/i.test(path),
    );
    const segments = exact.split("/");
    if (
      segments.length <= MAX_DEPTH &&
      segments.every((segment) => segment === safeName(segment)) &&
      this.tryReserve(exact)
    )
      return exact;
    const stem = safeName(exact === subject ? subject.replace(/(\.schema)?\.\w+$/, "") : subject);
    for (let count = 1; ; count++) {
      const path = `${stem}${count > 1 ? `-${count}` : ""}${formatManifest(format).extension}`;
      if (this.tryReserve(path)) return path;
    }
  }

  private tryReserve(path: string): boolean {
    const key = path.toLowerCase();
    const parents = [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index));
    if (this.files.has(key) || this.folders.has(key) || parents.some((parent) => this.files.has(parent))) return false;
    this.files.add(key);
    for (const parent of parents) this.folders.add(parent);
    return true;
  }
}

function safeName(text: string): string {
  const name = text.slice(0, MAX_NAME).replace(/[^\w.-]|^[.-]|\.$/g, "_") || "_";
  return SPECIAL.test(name) ? `_${name}` : name;
}
