// The config file. This file has its types. find.ts locates and parses it, and never runs it. validate.ts checks it
// against config.schema.json, validate-rules.ts checks the rule ids in it, and secrets.ts keeps passwords out of the
// resulting errors. subject-template.ts reads the placeholders and variables of a subject. For `extends`,
// parent-reference.ts says which files a name may stand for, shared-settings.ts what is inherited, and origins.ts where
// each setting came from.

import type { Severity } from "../../compat/diagnostic.js";
import type { DialectName } from "../../compat/dialect.js";
import type { Level, Policy } from "../../compat/level.js";
import type { LintPreset, NameKind } from "../../compat/lint-rule.js";
import type { Consumer } from "../../compat/sinks.js";
import type { FormatName } from "../../formats/index.js";
import type { Contract } from "../../registry/contracts/contract.js";

/** The config file's contents. `config.schema.json` describes the same shape for editors and for the validator. */
export interface Config {
  /** The configs whose settings it starts from: paths, or files of installed packages. Later ones win. */
  readonly extends?: string | readonly string[];
  /** Makes its settings a floor for the configs that extend it. */
  readonly locked?: boolean;
  readonly schemas?: readonly SchemaEntry[];
  /** Makes `schemas` refine discovery instead of replacing it. */
  readonly discover?: boolean;
  readonly compatibility?: Level;
  readonly policy?: Policy;
  readonly failOn?: Severity;
  readonly dialect?: DialectName;
  readonly registryVersion?: string;
  readonly importRoots?: readonly string[];
  readonly ignore?: readonly string[];
  readonly rules?: Readonly<Partial<Record<string, Severity | "off">>>;
  readonly lint?: LintPreset | LintConfig;
  readonly waivers?: readonly Waiver[];
  readonly registry?: RegistryConfig;
  readonly environments?: Readonly<Record<string, RegistryConfig>>;
}

/** The settings that a config inherits. The others describe one project's files, approvals and registries. */
export type SharedSettings = Pick<
  Config,
  "compatibility" | "policy" | "failOn" | "dialect" | "registryVersion" | "rules" | "lint"
>;

/** A config with all that it inherits. Its entries stay as they are written, since advice and `init` copy them. */
export interface EffectiveConfig extends Config {
  /** The settings of each locked parent. */
  readonly floors?: readonly SharedSettings[];
  /** Under a lock: what the run's flags set, raised to the floors. It takes the place of those flags. */
  readonly raisedFlags?: SharedSettings;
}

export interface SchemaEntry extends Contract {
  readonly files: string | readonly string[];
  readonly subject?: string | readonly string[];
  readonly root?: string;
  readonly format?: FormatName;
  readonly stringType?: "String";
  readonly compatibility?: Level;
  readonly policy?: Policy;
  readonly since?: string;
  readonly versions?: boolean | "major";
  readonly consumers?: readonly (Consumer | NamedConsumer)[];
  readonly references?: readonly PinnedReference[];
}

/** A reader in production, which must be able to read whatever the entry's schemas write. */
export interface NamedConsumer {
  readonly name: string;
  /** The schema that it reads with: a file or `file#root` relative to the config, or `<subject>@<version>`. */
  readonly schema: string;
}

export interface LintConfig {
  /** The default is `recommended`. */
  readonly preset?: LintPreset;
  /** A style such as `snake_case`, or a regular expression. A name must match every pattern of a list. */
  readonly naming?: Readonly<Partial<Record<NameKind, string | readonly string[]>>>;
  /** The keys that every schema's `metadata.properties` must have. Under `strict`, the default is `owner`. */
  readonly requiredMetadata?: readonly string[];
}

/** An import that comes from the registry, not from a file. Without a version it is the latest. */
export interface PinnedReference {
  readonly name: string;
  readonly subject: string;
  readonly version?: number;
}

/** How to reach a registry. Any text may name environment variables. */
export interface RegistryConfig {
  readonly url?: string;
  readonly context?: string;
  readonly user?: string;
  readonly password?: string;
  readonly token?: string;
  readonly oauth?: {
    readonly tokenUrl: string;
    readonly clientId: string;
    readonly clientSecret: string;
    readonly scope?: string;
  };
  readonly logicalCluster?: string;
  readonly identityPoolId?: string;
  readonly caCert?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly clientConfig?: string;
  readonly timeout?: number;
  readonly concurrency?: number;
}

/** Approves one deliberate change. It changes the exit code, and never the verdict. */
export interface Waiver {
  readonly rule: string;
  readonly subject: string;
  /** Without it, the rule is waived throughout the subject. */
  readonly path?: string;
  /** Limits the waiver to the findings about this named consumer. */
  readonly consumer?: string;
  readonly reason: string;
  /** The last day on which the waiver applies, such as `2027-03-01`. */
  readonly until?: string;
}
