/** The layouts of a file of messages, as `--input` names them. */
export const INPUTS = [
  "raw",
  "hex",
  "base64",
  "pasted",
  "console",
  "length-prefixed",
  "delimited",
  "kcat",
  "rest-proxy",
  "lambda",
  "export",
  "segment",
  "container",
  "dead-letter",
] as const;

/** `json` is for the commands that also take plain JSON. */
export type Input = (typeof INPUTS)[number] | "json";
