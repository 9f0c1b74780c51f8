import type { ConnectOrigin, RecordDetails } from "../messages/records/events.js";
import { clip, joinList, shorten } from "../text/wording.js";

const MAX_DETAIL_LENGTH = 300;

/** The end of a failure's line: the record's key and headers, and what Kafka Connect said of it. `--format json` has them whole. */
export function recordDetailsText({ key, keyEncoding, headers, connect }: RecordDetails): string {
  const quote = (text: string, encoding: string | undefined): string =>
    encoding === "json"
      ? clip(text, MAX_DETAIL_LENGTH)
      : `${JSON.stringify(clip(text, MAX_DETAIL_LENGTH))}${encoding ? " (base64)" : ""}`;
  const pairs = headers?.map(
    ({ key, value, encoding }) => `${shorten(key)}=${value === null ? "null" : quote(value, encoding)}`,
  );
  const sentences = [
    key !== undefined && `Key: ${quote(key, keyEncoding)}.`,
    pairs && `Headers: ${joinList(pairs)}.`,
    connect && connectText(connect),
  ];
  return sentences.map((sentence) => (sentence ? ` ${sentence}` : "")).join("");
}

function connectText({ topic, partition, offset, connector, stage, exception, message, cause }: ConnectOrigin): string {
  const listed = (parts: object): string =>
    Object.entries(parts)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} ${shorten(`${value}`)}`))
      .join(", ");
  const [place, step] = [listed({ topic, partition, offset }), listed({ connector, stage })];
  const thrown = [exception, message].flatMap((text) => (text ? clip(text, MAX_DETAIL_LENGTH) : [])).join(": ");
  const parts = [
    place && ` from ${place}`,
    step && ` (${step})`,
    thrown && `: ${thrown}`,
    cause && `; caused by ${clip(cause, MAX_DETAIL_LENGTH)}`,
  ];
  return `A dead letter of Kafka Connect${parts.join("")}`.replace(/(?<![.!?])$/, ".");
}
