import { CsvError, type Options, parse } from "csv-parse/sync";
import { type ReadContext, SourceError } from "./draft.js";
import { checkCount, countOccurrences, MOST_TIPS, MOST_VALUES } from "./limits.js";
import { findHeader, HEADER_ROWS, readTable, type TableRow } from "./read-table.js";

const SEPARATORS = [",", ";", "\t", "|"];
const COMMON: Options = { relax_column_count: true, record_delimiter: "\n", skip_empty_lines: true };

export function readCsv(whole: string, context: ReadContext): void {
  // Excel reads and sometimes writes a first line that names the separator.
  const [hint = "", named] = /^"?sep=(.)"?.*(?=\n)/i.exec(whole) ?? [];
  const text = whole.slice(hint.length);
  readTable(parseRows(text, named ?? findSeparator(text, context)), context);
}

/**
 * The separator that makes a row name the most known columns or, failing that, gives the first rows the most
 * cells.
 */
export function findSeparator(text: string, { path, map }: ReadContext): string {
  const candidates = /\.csv$/i.test(path) ? SEPARATORS : ["\t", ...SEPARATORS];
  const scored = candidates.map((delimiter) => {
    const options = {
      ...COMMON,
      delimiter,
      relax_quotes: true,
      skip_records_with_error: true,
      to: HEADER_ROWS,
    };
    const rows = parse(text.slice(0, 200_000), options);
    const { at, known } = findHeader(rows, map);
    const widths = rows.slice(Math.max(at, 0)).map(({ length }) => length);
    const even = widths.filter((width) => width === widths[0]).length / Math.max(widths.length, 1);
    return { delimiter, score: known * 10 + even + (even > 0.8 && (widths[0] ?? 0) > 1 ? 1 : 0) };
  });
  return scored.reduce((best, other) => (other.score > best.score ? other : best)).delimiter;
}

export function parseRows(text: string, delimiter: string, leniency?: Options): TableRow[] {
  checkCount(countOccurrences(text, delimiter), "separator", MOST_VALUES);
  const rows: TableRow[] = [];
  let [records, linesRead, emptyLinesRead] = [0, 0, 0];
  const startLine = (emptyLines: number): number => linesRead + emptyLines - emptyLinesRead + 1;
  try {
    parse(text, {
      ...COMMON,
      ...leniency,
      delimiter,
      raw: true,
      on_record(found, { lines, empty_lines }) {
        // The library's types leave out what `raw` does to a record.
        const { record: cells, raw } = found as unknown as { record: string[]; raw: string };
        if (cells.some((cell) => cell.trim() !== ""))
          rows.push({
            cells,
            line: startLine(empty_lines),
            textFrom: (at) => unquotedEnd(raw, delimiter, at),
          });
        if (++records > MOST_TIPS + HEADER_ROWS) checkCount(records, "row");
        [linesRead, emptyLinesRead] = [lines, empty_lines];
        return null;
      },
    });
    return rows;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Files typed by hand have a space after each comma, or quotes in the middle of a cell; many TSV files quote nothing.
    if (!leniency && error.code === "INVALID_OPENING_QUOTE")
      return parseRows(text, delimiter, { relax_quotes: true, ltrim: delimiter !== "\t" });
    if (!leniency && delimiter === "\t") return parseRows(text, delimiter, { quote: false });
    if (!leniency && /" +(?:[,;|]|$)/m.test(text)) return parseRows(text, delimiter, { trim: true });
    throw new SourceError(
      'A quoted cell in this row is not closed properly. Close it, and write a quote inside it as "".',
      startLine(Number(error.empty_lines ?? emptyLinesRead)),
    );
  }
}

/** A row as it was typed, from one cell on. Nothing if that cell has quotes, since they say where it ends. */
function unquotedEnd(raw: string, delimiter: string, column: number): string | undefined {
  let rest = raw.replace(/^\n+/, "");
  for (let at = 0; at < column; at++) {
    const quoted = /^ *"[^"]*(?:""[^"]*)*"/.exec(rest)?.[0] ?? "";
    rest = rest.slice(rest.indexOf(delimiter, quoted.length) + delimiter.length);
  }
  return /^ *"/.test(rest) ? undefined : rest.trim();
}
