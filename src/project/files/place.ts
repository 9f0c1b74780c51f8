import type { Place } from "../../text/errors.js";
import { locate, type Span } from "../../text/source.js";
import { displayPath } from "./paths.js";

export type { Place };

export function toPlace(span: Span, cwd: string): Place {
  const { line, column, lineText, width } = locate(span);
  return { file: displayPath(span.source.path, cwd), line, column, excerpt: { text: lineText, width } };
}
