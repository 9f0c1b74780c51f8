import { Box, Text, useApp, useInput, useStdout } from "ink";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import wrapAnsi from "wrap-ansi";
import type { PageText } from "../../report/registry/page-text.js";
import { plain } from "../../report/terminal.js";
import { afterKey, filtered, START, type State } from "./state.js";

export interface BrowserProps {
  readonly registry: string;
  readonly subjects: readonly string[];
  load(subject: string, age: number, showsDiff: boolean): Promise<PageText>;
}

/** Below this width the list and the page take turns. */
const SIDE_BY_SIDE = 90;
const GAP = 2;
/** Holding a key down must not send a request for every subject that is passed. */
const SETTLE_MS = 60;

const HINTS: Record<State["focus"], readonly string[]> = {
  list: ["q quit", "/ filter", "enter read", "↑↓ subject", "←→ version", "d diff"],
  filter: ["type to filter", "enter read", "esc clear", "↑↓ subject"],
  page: ["esc back", "←→ version", "d diff", "↑↓ scroll", "q quit"],
};

export function Browser({ registry, subjects, load }: BrowserProps): ReactElement {
  const { exit } = useApp();
  const { columns, rows } = useWindow();
  const [state, setState] = useState<State | undefined>(START);
  const { focus, filter, row, age, showsDiff, scroll } = state ?? START;
  const shown = useMemo(() => filtered(subjects, filter), [subjects, filter]);
  const isWide = columns >= SIDE_BY_SIDE;
  const listWidth = isWide ? Math.min(48, Math.floor(columns / 3)) : columns;
  const pageWidth = isWide ? columns - listWidth - GAP : columns;
  const loaded = usePage(load, isWide || focus === "page" ? shown[row] : undefined, age, showsDiff);
  const page = useMemo(() => folded(loaded, pageWidth), [loaded, pageWidth]);

  // ink redraws the whole screen, with a flicker, once the output is as tall as the window.
  const height = Math.max(1, rows - 3);
  const bodyHeight = Math.max(1, height - page.heading.length - 1);
  const bounds = {
    row: shown.length - 1,
    age: page.count - 1,
    scroll: page.body.length - bodyHeight,
    page: bodyHeight,
  };
  useInput((input, key) => setState((before) => before && afterKey(before, input, key, bounds)));
  useEffect(() => (state ? undefined : exit()), [state, exit]);

  const top = Math.max(0, Math.min(row - Math.floor(height / 2), shown.length - height));
  const more = page.body.length > bodyHeight ? `lines ${scroll + 1}-${scroll + bodyHeight} of ${page.body.length}` : "";
  return (
    <Box flexDirection="column" width={columns}>
      <Text wrap="truncate-end">
        {(filter || focus === "filter") && <Text color="cyan">{`/${filter}${focus === "filter" ? "▏" : ""}  `}</Text>}
        <Text bold>{`${shown.length > 0 ? row + 1 : 0} of ${shown.length}`}</Text>
        <Text dimColor>{`  ${plain(registry)}`}</Text>
      </Text>
      <Box height={height} columnGap={GAP}>
        {(isWide || focus !== "page") && (
          <Box flexDirection="column" flexShrink={0} width={listWidth}>
            {shown.length === 0 && <Text dimColor>No subject matches.</Text>}
            {shown.slice(top, top + height).map((subject, index) => (
              <Text key={subject} wrap="truncate-middle" inverse={top + index === row && focus !== "page"}>
                {`${top + index === row ? "›" : " "} ${plain(subject)}`}
              </Text>
            ))}
          </Box>
        )}
        {(isWide || focus === "page") && (
          <Box flexDirection="column" flexGrow={1} flexBasis={0} overflow="hidden">
            <Lines lines={page.heading} />
            <Text dimColor>{more || " "}</Text>
            <Lines lines={page.body.slice(scroll, scroll + bodyHeight)} />
          </Box>
        )}
      </Box>
      <Text dimColor wrap="truncate-end">
        {HINTS[focus].join("  ")}
      </Text>
    </Box>
  );
}

/** Long lines are folded here and not by ink, so that scrolling knows how many there are. */
function folded({ heading, body, count }: PageText, width: number): PageText {
  const fold = (line: string): string[] =>
    line.length <= width ? [line] : wrapAnsi(line, width, { hard: true, trim: false }).split("\n");
  return { heading, body: body.flatMap(fold), count };
}

function Lines({ lines }: { readonly lines: readonly string[] }): ReactElement[] {
  return lines.map((line, index) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: a line has no identity but its place.
    <Text key={index} wrap="truncate-end">
      {line || " "}
    </Text>
  ));
}

function useWindow(): { readonly columns: number; readonly rows: number } {
  const { stdout } = useStdout();
  const [, redraw] = useState({});
  useEffect(() => {
    const onResize = (): void => redraw({});
    stdout.on("resize", onResize);
    return () => void stdout.off("resize", onResize);
  }, [stdout]);
  return { columns: stdout.columns || 80, rows: stdout.rows || 24 };
}

function usePage(load: BrowserProps["load"], subject: string | undefined, age: number, showsDiff: boolean): PageText {
  const [loaded, setLoaded] = useState<{ readonly subject: string; readonly page: PageText }>();
  useEffect(() => {
    if (subject === undefined) return undefined;
    let isWanted = true;
    const failure = (error: unknown): PageText =>
      notice(subject, error instanceof Error ? error.message : String(error));
    const timer = setTimeout(async () => {
      const page = await load(subject, age, showsDiff).catch(failure);
      if (isWanted) setLoaded({ subject, page });
    }, SETTLE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [load, subject, age, showsDiff]);
  if (subject === undefined) return { heading: [], body: [], count: 0 };
  return loaded?.subject === subject ? loaded.page : notice(subject, "Loading…");
}

function notice(subject: string, text: string): PageText {
  return { heading: [plain(subject)], body: [plain(text)], count: 0 };
}
