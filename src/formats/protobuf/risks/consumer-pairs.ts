import type { ConsumerContext } from "../../../compat/consumer-problem.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import type { Span } from "../../../text/source.js";
import type { CodecField, MessageType } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import type { MessagePair } from "./wire-pairs.js";

export interface WireContext extends ConsumerContext {
  readonly schemas: ReaderWriter<ProtoSchema>;
}

export interface ConsumerMessages extends MessagePair {
  /** The former writer's message that the consumer read as the same type. */
  readonly former: MessageType | undefined;
}

/** The two fields with one number. */
export interface ConsumerFields extends ReaderWriter<CodecField> {
  readonly former: CodecField | undefined;
  readonly path: string;
  /** For the key or the value of a map, these are the map's. */
  readonly spans: ReaderWriter<Span>;
  readonly isInMap: boolean;
}

/** A field's name as it is written. The codec has a group's in lower case, and an extension's with its scope. */
export function getName({ node, name }: CodecField): string {
  return node?.name ?? name;
}

/** A type's name without its package and the messages around it. */
export function getSimpleName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}
