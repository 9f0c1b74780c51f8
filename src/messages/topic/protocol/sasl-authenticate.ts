import * as kafka from "@platformatic/kafka";
import { toError } from "./errors.js";

type Reply = kafka.saslAuthenticateV2.SaslAuthenticateResponse;

/**
 * The library logs in before a broker can be asked for its versions, and does so with version 2, which some brokers lack.
 * Version 1 says the same, and every broker since Kafka 2.2 serves it.
 */
const saslAuthenticateV1 = kafka.createAPI<[Buffer], Reply>(
  kafka.saslAuthenticateV2.api.key,
  1,
  (authBytes: Buffer) => kafka.Writer.create().appendBytes(authBytes, false),
  (_correlation, _key, _version, from) => {
    const [errorCode, errorMessage] = [from.readInt16(), from.readNullableString(false)];
    const error = toError(errorCode);
    if (error) throw error;
    return { errorCode, errorMessage, authBytes: from.readBytes(false), sessionLifetimeMs: from.readInt64() };
  },
  false,
  false,
);

/** The library's PLAIN and SCRAM, over that version of the request. */
export const authenticate: kafka.SASLCustomAuthenticator = (
  mechanism,
  connection,
  _request,
  user = "",
  password = "",
  _token,
  done,
) => {
  const { saslPlain, saslScramSha } = kafka;
  if (mechanism === "PLAIN") return saslPlain.authenticate(saslAuthenticateV1, connection, user, password, done);
  const hash = mechanism === "SCRAM-SHA-256" ? "SHA-256" : "SHA-512";
  saslScramSha.authenticate(saslAuthenticateV1, connection, hash, user, password, saslScramSha.defaultCrypto, done);
};
