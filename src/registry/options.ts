/** How to reach a registry. Each of these beats the environment, which beats the config. */
export interface RegistryOptions {
  /** A URL, several with commas between them, or the folder of an embedded registry. */
  readonly registry?: string;
  /** One of the config's `environments`. It is `--env` on the command line. */
  readonly environment?: string;
  readonly context?: string;
  readonly user?: string;
  readonly password?: string;
  readonly token?: string;
  /** The paths of PEM files. */
  readonly caCert?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
  /** Each is "Name: value". */
  readonly headers?: readonly string[];
  /** The path of a Java client's properties file. */
  readonly clientConfig?: string;
  /** Seconds to wait for one reply. */
  readonly timeout?: number;
  /** Is told how far a long run has got. */
  readonly progress?: (text: string) => void;
  /** Gets a line, free of secrets, for each request. */
  readonly trace?: (line: string) => void;
}
