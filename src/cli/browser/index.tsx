import { render } from "ink";
import { Browser, type BrowserProps } from "./browser.js";

/** Shows the browser on the terminal's second screen, until the user quits. */
export async function browse(props: BrowserProps): Promise<void> {
  process.stdout.write("\x1b[?1049h\x1b[H");
  try {
    await render(<Browser {...props} />).waitUntilExit();
  } finally {
    process.stdout.write("\x1b[?1049l");
  }
}
