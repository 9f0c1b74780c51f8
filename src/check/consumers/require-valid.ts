import { toPlace } from "../../project/files/place.js";
import { mainDiagnostic, type SchemaVersion } from "../../project/version.js";
import { SchemaproofError } from "../../text/errors.js";
import { buildInUse } from "../verdict/in-use.js";
import { withoutPrivateText } from "../verdict/private-imports.js";

/** Throws, at the place of the cause, if a consumer's schema cannot be built. */
export function requireValid(version: SchemaVersion): SchemaVersion {
  const { schema, diagnostics } = buildInUse(version, version);
  if (schema !== undefined) return version;
  const shown = withoutPrivateText(diagnostics, version, undefined);
  const cause = mainDiagnostic(shown) ?? shown[0];
  throw new SchemaproofError(`${version.label} is not a valid schema. ${cause?.message}`, {
    fix: cause?.fix ?? cause?.rule.advice,
    place: cause && toPlace(cause.span, version.project.cwd),
  });
}
