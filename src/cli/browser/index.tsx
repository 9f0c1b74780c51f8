// `schemas list --interactive`: a terminal browser of subjects, versions and diffs, drawn with ink. state.ts turns key
// presses into state, and browser.tsx draws that state. The build bundles this folder by itself, as dist/browser.js.
import { render } from "ink";
import { Browser, type BrowserProps } from "./browser.js";

/** Shows the browser on the terminal's alternate screen, until the user quits. */
export async function browse(props: BrowserProps): Promise<void> {
  process.stdout.write("\x1b[?1049h\x1b[H");
  try {
    await render(<Browser {...props} />).waitUntilExit();
  } finally {
    process.stdout.write("\x1b[?1049l");
  }
}
