import { requireNoError } from "./errors.js";
import type { Request } from "./request.js";

/** With a batch's sequence number, this lets a broker recognise a batch that it has written before. */
export interface ProducerIdentity {
  readonly id: bigint;
  readonly epoch: number;
}

export const initProducerIdRequest: Request<ProducerIdentity> = {
  name: "InitProducerId",
  versions: [0, 1],
  write(out) {
    const [transactionalId, transactionTimeout] = [null, 2 ** 31 - 1];
    out.appendString(transactionalId, false).appendInt32(transactionTimeout);
  },
  read(from) {
    const _throttle = from.readInt32();
    requireNoError(from);
    return { id: from.readInt64(), epoch: from.readInt16() };
  },
};
