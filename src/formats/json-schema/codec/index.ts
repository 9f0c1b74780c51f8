// Messages under a JSON Schema. A body is JSON text, so decoding only checks its syntax and drops its white space, and
// reads the schema only for Connect's types. Encoding, `validate` and `replay` check values against the schema, with
// code that is loaded only for them. validator.ts joins that code: numbers.ts keeps a message's numbers exact,
// errors.ts words a violation, warnings.ts names what goes unchecked, and meta-schemas.ts has the drafts' own schemas.
// This file makes the `Codec`.
import type { CodecFactory } from "../../shared/wire/codec.js";
import { jsonBody, unreadJsonBody } from "./body.js";
import { isSpace } from "./compact.js";

export const createCodec: CodecFactory = async (bundle, { encoding, skipsJsonBodies, connectTypes }) => {
  const validator = encoding ? (await import("./validator.js")).loadValidator(bundle) : undefined;
  const isUnread = skipsJsonBodies && !validator;
  let type = isUnread ? unreadJsonBody() : jsonBody(validator);
  if (connectTypes && !isUnread) type = (await import("./connect-body.js")).withConnectTypes(type, bundle);
  return {
    formatTitle: "JSON Schema",
    hasJsonBodies: true,
    isSelfDelimiting: true,
    // A message with a format that is not checked passes, so its passing proves nothing.
    unobservableRules: validator?.checksFormats === false ? ["json/format-changed"] : [],
    validator,
    warnings: validator?.warnings ?? [],
    bodyType: () => type,
    bodyLocator: () => (payload) => ({ type, start: payload.start }),
    bodyLayout: () => ({ type }),
    // A JSON body has no type name to go by.
    hasCounterpart: () => false,
    isPadding: (bytes) => bytes.every(isSpace),
  };
};
