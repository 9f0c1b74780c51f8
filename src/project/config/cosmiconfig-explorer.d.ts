/** cosmiconfig ships this class without types. */
declare module "cosmiconfig/dist/ExplorerSync.js" {
  export class ExplorerSync<T> {
    constructor(options: {
      moduleName: string;
      searchPlaces: readonly string[];
      searchStrategy: "none";
      loaders: Record<string, (path: string) => unknown>;
      transform: <R>(result: R) => R;
      ignoreEmptySearchPlaces: boolean;
    });
    search(folder: string): { config: T | undefined; filepath: string } | null;
  }
}
