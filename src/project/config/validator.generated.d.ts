import type { ValidateFunction } from "ajv";
import type { Config } from "./config.js";

/** ajv's validator for `config.schema.json`. `scripts/generate.js` compiles it, which saves that at start-up. */
export declare const validate: ValidateFunction<Config>;
