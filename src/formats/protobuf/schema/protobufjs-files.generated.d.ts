/** The well-known files that protobufjs ships as text. `scripts/generate.js` writes the module. */
export declare const fromProtobufjs: Readonly<Record<"api" | "descriptor" | "source_context" | "type", string>>;
