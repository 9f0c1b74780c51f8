/** The text of each meta-schema, by its id without the scheme and the fragment. The build writes this module. */
export declare const META_SCHEMAS: ReadonlyMap<string, string>;
