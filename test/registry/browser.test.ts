import { Chalk } from "chalk";
import { render } from "ink-testing-library";
import { createElement } from "react";
import { expect, onTestFinished, test, vi } from "vitest";
import { Browser } from "../../src/cli/browser/browser.js";
import { withRegistryBrowser } from "../../src/commands/browse.js";
import { register } from "../../src/index.js";
import { pageText } from "../../src/report/registry/page-text.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER, ORDER_GROWN, record } from "../support/schemas.js";

test("the browser filters subjects, steps through versions and shows their diff", async () => {
  const folder = Folder.with({ "carts.avsc": record("Cart"), "orders.avsc": ORDER });
  const options = { cwd: folder.path, env: ENV };
  await register(options);
  folder.write({ "orders.avsc": ORDER_GROWN });
  await register(options);

  await withRegistryBrowser(options, async (browser) => {
    const terminal = { paint: new Chalk({ level: 0 }), columns: 100 };
    const load = async (subject, age, showsDiff) => pageText(await browser.view(subject, age), showsDiff, terminal);
    const { stdin, lastFrame, unmount } = render(
      createElement(Browser, { registry: ".schemas", subjects: browser.subjects, load }),
    );
    onTestFinished(unmount);
    const after = (keys, pattern) => {
      stdin.write(keys);
      return vi.waitFor(() => expect(lastFrame()).toMatch(pattern), { timeout: 60_000 });
    };
    await after("", /1 of 2.*"Cart"/s);
    await after("/ORD", /1 of 1.*version 2.*"note"/s);
    await after("\r", /esc back/);
    await after("d", /Since version 1.*note {2}field added/s);
    await after("h", /version 1.*This is the first version/s);
  });
});

test("--interactive is refused without a terminal", () => {
  expect(Folder.with().run(["list", "--interactive"])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("needs a terminal"),
  });
});
