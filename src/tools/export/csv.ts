import { stringify } from "csv-stringify/sync";
import type { Tip } from "../../domain/tip.js";
import { EXPORT_KEYS, exportedTip } from "./record.js";

export function formatCsv(tips: Iterable<Tip>): string {
  const rows = Array.from(tips, (tip) =>
    Object.values(exportedTip(tip)).map((value) =>
      value === null || typeof value === "number"
        ? value
        : guardedCell(
            typeof value === "string" ? value : "question" in value ? JSON.stringify(value) : listCell(value),
          ),
    ),
  );
  // A spreadsheet set to split at semicolons or tabs must not find a new cell inside an unquoted one.
  return stringify([EXPORT_KEYS, ...rows], { record_delimiter: "windows", quoted_match: /[;\t\r\n]/ });
}

/**
 * The start of a cell that a spreadsheet would run as a formula. A leading apostrophe is escaped too, so that
 * import can always remove one.
 */
const FORMULA_START = /^(?:\s*[=+\-@＝＋－＠]|['\t\r\n])/;

function guardedCell(text: string): string {
  return FORMULA_START.test(text) ? `'${text}` : text;
}

export function unguardedCell(cell: string): string {
  return cell.startsWith("'") && FORMULA_START.test(cell.slice(1)) ? cell.slice(1) : cell;
}

/** `a, b` where that reads back the same, and a JSON array where it would not. */
function listCell(items: readonly string[]): string {
  return items.some((item) => /[,;|<(]|^[#[]/.test(item)) ? JSON.stringify(items) : items.join(", ");
}
