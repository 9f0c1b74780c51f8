/** What `init` did to a file. `extended` means that lines were added to the user's own file, and none removed. */
export interface InitFile {
  readonly file: string;
  readonly outcome: "created" | "extended" | "kept";
}
