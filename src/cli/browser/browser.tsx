import { Box, Text, useApp, useInput, useStdout } from "ink";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import wrapAnsi from "wrap-ansi";
import type { PageText } from "../../report/registry/page-text.js";
import { sanitize } from "../../report/terminal.js";
import { applyKey, filterSubjects, INITIAL_STATE, type State } from "./state.js";

export interface BrowserProps {
  readonly registry: string;
  readonly subjects: readonly string[];
  load(subject: string, age: number, showsDiff: boolean): Promise<PageText>;
}

/** In a narrower window, the browser shows either the list or the page. */
const MIN_SIDE_BY_SIDE_COLUMNS = 90;
const GAP = 2;
/** A page loads after this delay, so that holding a key down does not send a request for each subject passed. */
const DEBOUNCE_MS = 60;

const HINTS: Record<State["focus"], readonly string[]> = {
  list: ["q quit", "/ filter", "enter read", "↑↓ subject", "←→ version", "d diff"],
  filter: ["type to filter", "enter read", "esc clear", "↑↓ subject"],
  page: ["esc back", "←→ version", "d diff", "↑↓ scroll", "q quit"],
};

export function Browser({ registry, subjects, load }: BrowserProps): ReactElement {
  const { exit } = useApp();
  const { columns, rows } = useWindowSize();
  const [state, setState] = useState<State | undefined>(INITIAL_STATE);
  const { focus, filter, row, age, showsDiff, scroll } = state ?? INITIAL_STATE;
  const shown = useMemo(() => filterSubjects(subjects, filter), [subjects, filter]);
  const isWide = columns >= MIN_SIDE_BY_SIDE_COLUMNS;
  const listWidth = isWide ? Math.min(48, Math.floor(columns / 3)) : columns;
  const pageWidth = isWide ? columns - listWidth - GAP : columns;
  const loaded = usePage(load, isWide || focus === "page" ? shown[row] : undefined, age, showsDiff);
  const page = useMemo(() => wrapPage(loaded, pageWidth), [loaded, pageWidth]);

  // ink redraws the whole screen, with a flicker, once the output is as tall as the window.
  const height = Math.max(1, rows - 3);
  const bodyHeight = Math.max(1, height - page.heading.length - 1);
  const bounds = {
    row: shown.length - 1,
    age: page.versionCount - 1,
    scroll: page.body.length - bodyHeight,
    page: bodyHeight,
  };
  useInput((input, key) => setState((before) => before && applyKey(before, input, key, bounds)));
  useEffect(() => (state ? undefined : exit()), [state, exit]);

  const top = Math.max(0, Math.min(row - Math.floor(height / 2), shown.length - height));
  const scrollStatus =
    page.body.length > bodyHeight ? `lines ${scroll + 1}-${scroll + bodyHeight} of ${page.body.length}` : "";
  return (
    <Box flexDirection="column" width={columns}>
      <Text wrap="truncate-end">
        {(filter || focus === "filter") && <Text color="cyan">{`/${filter}${focus === "filter" ? "▏" : ""}  `}</Text>}
        <Text bold>{`${shown.length > 0 ? row + 1 : 0} of ${shown.length}`}</Text>
        <Text dimColor>{`  ${sanitize(registry)}`}</Text>
      </Text>
      <Box height={height} columnGap={GAP}>
        {(isWide || focus !== "page") && (
          <Box flexDirection="column" flexShrink={0} width={listWidth}>
            {shown.length === 0 && <Text dimColor>No subject matches.</Text>}
            {shown.slice(top, top + height).map((subject, index) => (
              <Text key={subject} wrap="truncate-middle" inverse={top + index === row && focus !== "page"}>
                {`${top + index === row ? "›" : " "} ${sanitize(subject)}`}
              </Text>
            ))}
          </Box>
        )}
        {(isWide || focus === "page") && (
          <Box flexDirection="column" flexGrow={1} flexBasis={0} overflow="hidden">
            <Lines lines={page.heading} />
            <Text dimColor>{scrollStatus || " "}</Text>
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

/** Long lines are wrapped here rather than by ink, because scrolling needs the number of lines. */
function wrapPage({ heading, body, versionCount: count }: PageText, width: number): PageText {
  const wrapLine = (line: string): string[] =>
    line.length <= width ? [line] : wrapAnsi(line, width, { hard: true, trim: false }).split("\n");
  return { heading, body: body.flatMap(wrapLine), versionCount: count };
}

function Lines({ lines }: { readonly lines: readonly string[] }): ReactElement[] {
  return lines.map((line, index) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: only its position identifies a line.
    <Text key={index} wrap="truncate-end">
      {line || " "}
    </Text>
  ));
}

function useWindowSize(): { readonly columns: number; readonly rows: number } {
  const { stdout } = useStdout();
  const [, redraw] = useState({});
  useEffect(() => {
    const onResize = (): void => redraw({});
    stdout.on("resize", onResize);
    return () => void stdout.off("resize", onResize);
  }, [stdout]);
  return { columns: stdout.columns || 80, rows: stdout.rows || 24 };
}

/** Loads the page of the selected version. It is a placeholder until the subject has loaded. */
function usePage(load: BrowserProps["load"], subject: string | undefined, age: number, showsDiff: boolean): PageText {
  const [loaded, setLoaded] = useState<{ readonly subject: string; readonly page: PageText }>();
  useEffect(() => {
    if (subject === undefined) return undefined;
    let isWanted = true;
    const errorPage = (error: unknown): PageText =>
      messagePage(subject, error instanceof Error ? error.message : String(error));
    const timer = setTimeout(async () => {
      const page = await load(subject, age, showsDiff).catch(errorPage);
      if (isWanted) setLoaded({ subject, page });
    }, DEBOUNCE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [load, subject, age, showsDiff]);
  if (subject === undefined) return { heading: [], body: [], versionCount: 0 };
  return loaded?.subject === subject ? loaded.page : messagePage(subject, "Loading…");
}

function messagePage(subject: string, text: string): PageText {
  return { heading: [sanitize(subject)], body: [sanitize(text)], versionCount: 0 };
}
