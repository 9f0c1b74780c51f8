export const SASL_MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] as const;
export type SaslMechanism = (typeof SASL_MECHANISMS)[number];

/** How to reach the brokers. A setting that is left out comes from `clientConfig`, or else from the environment. */
export interface BrokerOptions {
  /** `host:port`, or several with commas between them. */
  readonly brokers?: string;
  /** The default is PLAIN, if there is a user. */
  readonly saslMechanism?: SaslMechanism;
  readonly saslUser?: string;
  readonly saslPassword?: string;
  /** Implied by `tlsCa`, `tlsCert` and `tlsKey`, which are paths of PEM files. */
  readonly tls?: boolean;
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}

export interface TopicOptions extends BrokerOptions {
  /** The topic to read, in place of `files`. */
  readonly topic?: string;
  readonly partition?: number;
  /** `beginning`, which is the default; an offset; a time such as `2026-01-31T13:05:00Z`; or an age such as `15m`. */
  readonly from?: string | number;
  /** Starts this many messages before the end, counted over all partitions. */
  readonly tail?: number;
  /** Stops after this many messages, from a topic or from files. */
  readonly limit?: number;
  /** Waits for new messages, and does not stop at the end offsets seen at the start. */
  readonly follow?: boolean;
  /** A consumer group, whose members share the partitions. Offsets are committed only if this is set. */
  readonly group?: string;
  /** Stops reading a topic, as if its end had been reached. */
  readonly signal?: AbortSignal;
}
