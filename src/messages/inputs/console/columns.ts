// The columns before the value: those with a label, and then the headers and the key, which have none.
import { type Slice, toSlice } from "../../../formats/shared/wire/reader.js";
import type { Header, MessageRecord } from "../../records/record.js";
import { readUnquoted } from "../pasted/escapes.js";

/** The start of a record that has any labelled column. */
export const LABEL =
  /^(?:(?:CreateTime|LogAppendTime|Partition|Offset|Delivery|Epoch):(?:-?\d+|NOT_PRESENT)|NO_TIMESTAMP)/;
const LABELLED_COLUMNS =
  /^(?:(?:CreateTime|LogAppendTime):(-?\d+)\t|NO_TIMESTAMP\t)?(?:Partition:(\d+)\t)?(?:Offset:(\d+)\t)?(?:(?:Delivery|Epoch):(?:-?\d+|NOT_PRESENT)\t){0,2}/;

/** What the consumer logs on stderr. */
export const LOG_LINE = /^(\[\d{4}-\d\d-\d\d [\d:,]+\] [A-Z]{4,5} |SLF4J: )/;

export interface Labels {
  readonly length: number;
  readonly timestamp?: number;
  readonly partition?: number;
  readonly offset?: number;
}

export function readLabels(bytes: Buffer): Labels {
  const [whole = "", ...numbers] = LABELLED_COLUMNS.exec(bytes.toString("latin1", 0, 200)) ?? [];
  const [timestamp, partition, offset] = numbers.map((digits) => (digits === undefined ? undefined : Number(digits)));
  return { length: whole.length, timestamp, partition, offset };
}

const HEADER_START = /^[^\0-\x20:,{"]{1,255}:/;
const NEXT_HEADER = /,(?=[\w\x80-\xff][\w.\x80-\xff-]{0,254}:)/;

export function startsWithHeaders(text: string): boolean {
  return text.startsWith("NO_HEADERS") || HEADER_START.test(text);
}

/** Tells the headers from the key. A key may look like a header, so all the records seen so far have a say. */
export class MiddleColumns {
  private hasHeaders: boolean | undefined;
  private isKeyCertain = true;

  /** `middle` is the text of both columns in Latin-1, without the tab before the value. */
  observe(middle: string | undefined): void {
    if (middle === undefined) return;
    if (/^NO_HEADERS(\t|$)/.test(middle)) this.hasHeaders = true;
    else if (!HEADER_START.test(middle)) this.hasHeaders ??= false;
    if (!middle.includes("\t")) this.isKeyCertain = false;
  }

  /** `isEscaped`: the value came through BytesDeserializer, so the key may have too. */
  read(
    middle: string | undefined,
    isEscaped: boolean,
    warn: (text: string) => void,
  ): Pick<MessageRecord, "key" | "headers"> {
    if (middle === undefined) return {};
    const readBytes = (text: string): Slice | null =>
      text === "null"
        ? null
        : toSlice(isEscaped && text.includes("\\x") ? readUnquoted(text).bytes : Buffer.from(text, "latin1"));
    if (!(this.hasHeaders ?? this.isKeyCertain)) {
      if (this.hasHeaders === undefined)
        warn(`A column such as a:b is read as the key, but could be the headers. ${PRINT_BOTH}`);
      return { key: readBytes(middle) };
    }
    const split = this.isKeyCertain ? findKeyTab(middle, warn) : middle.length;
    const list = middle.slice(0, split);
    const headers = (list === "NO_HEADERS" ? [] : list.split(NEXT_HEADER)).map((header): Header => {
      const [name = ""] = header.split(":", 1);
      return { key: Buffer.from(name, "latin1").toString(), value: readBytes(header.slice(name.length + 1)) };
    });
    return { headers, key: split < middle.length ? readBytes(middle.slice(split + 1)) : undefined };
  }
}

const PRINT_BOTH = "Print both, with print.headers=true and print.key=true.";

/** The tab between the headers and the key. Headers have tabs far more often, as in a stack trace. */
function findKeyTab(middle: string, warn: (text: string) => void): number {
  const [first, last] = [middle.indexOf("\t"), middle.lastIndexOf("\t")];
  if (first === last || middle.startsWith("NO_HEADERS\t")) return first;
  const framed = middle.indexOf("\t\0\0");
  if (framed >= 0) return framed;
  warn("The headers or the key hold a tab, and the last one is taken to part them. kcat -J leaves no doubt.");
  return last;
}
