import { SchemaproofError } from "../../../text/errors.js";
import { didYouMean } from "../../../text/suggest.js";
import { joinList } from "../../../text/wording.js";
import type { BodyType } from "../../shared/wire/body.js";
import type { MessageTypes } from "../../shared/wire/codec.js";
import { DecodeError } from "../../shared/wire/errors.js";
import type { ProtobufBodies } from "./bodies.js";
import type { ListedMessage } from "./message-list.js";

/** Looks up the message types of one schema by name. */
export class MessageTypeTable implements MessageTypes {
  /** The type that a message has unless something names another. */
  readonly firstName: string;

  constructor(
    /** The messages of the schema's own file. An imported one is found only by its full name. */
    readonly listed: readonly ListedMessage[],
    private readonly bodies: ProtobufBodies,
  ) {
    this.firstName = listed[0]?.fullName ?? "";
  }

  find(fullName: string): BodyType | undefined {
    return this.bodies.of(fullName);
  }

  resolveName(name: string): string {
    const match = this.matchName(name);
    if (match instanceof DecodeError) throw new SchemaproofError(match.message, { code: "invalid-options" });
    return match;
  }

  /** `name` may leave out the package and the enclosing messages, as long as it stays unambiguous. */
  matchName(name: string): string | DecodeError {
    const wanted = name.replace(/^\./, "");
    if (this.find(wanted)) return wanted;
    const names = this.listed.map(({ fullName }) => fullName);
    const matches = names.filter((fullName) => fullName.endsWith(`.${wanted}`));
    if (matches.length > 1)
      return new DecodeError(`${name} could be ${joinList(matches, "or")}. Give --message the full name.`);
    if (matches[0]) return matches[0];
    const hint = didYouMean(
      wanted,
      names.flatMap((fullName) => [fullName, fullName.replace(/.*\./, "")]),
    );
    return new DecodeError(`The schema has no message ${name}.${hint || ` It has ${joinList(names)}.`}`);
  }
}
