export const SASL_MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] as const;
export type SaslMechanism = (typeof SASL_MECHANISMS)[number];

/** How to reach the brokers. What is not given here comes from `clientConfig`, and else from the environment. */
export interface BrokerOptions {
  /** `host:port`, or several with commas between them. */
  readonly brokers?: string;
  /** The default is PLAIN, if there is a user. */
  readonly saslMechanism?: SaslMechanism;
  readonly saslUser?: string;
  readonly saslPassword?: string;
  /** Any of the three PEM files implies it. */
  readonly tls?: boolean;
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}

export interface TopicOptions extends BrokerOptions {
  /** Read in place of `files`. */
  readonly topic?: string;
  readonly partition?: number;
  /** `beginning`, which is the default; an offset; a time such as `2026-01-31T13:05:00Z`; or an age such as `15m`. */
  readonly from?: string | number;
  /** Starts so many messages before the end, counted over all partitions. */
  readonly tail?: number;
  /** Stops after so many messages, from a topic or from files. */
  readonly limit?: number;
  /** Waits for new messages, and does not stop at the end offsets seen at the start. */
  readonly follow?: boolean;
  /** A consumer group, whose members share the partitions. Only with it are offsets committed. */
  readonly group?: string;
  /** Ends the reading of a topic as if its end had come. */
  readonly signal?: AbortSignal;
}
