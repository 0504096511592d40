// What can be done with entries that did not land.

import { newBatch, parsePath } from "./paths.js";

const described = ({ text, label, title, kind }) => ({ text, label, title, kind });

// Over what the conflict showed, and nothing newer.
export function overwrite(outbox, entry) {
  const { path, theirs, given: changed } = entry.held;
  const given = {};
  for (const [other, texts] of Object.entries(entry.given ?? {})) given[inRowOf(path, other, entry.path)] = texts;
  for (const [other, text] of Object.entries(changed)) given[other] = [...(given[other] ?? []), text];
  outbox.replace(entry, { ...described(entry), path, was: [theirs], given });
}

// `other`, if it lies in the same row as `from`, moved to the row of `to`.
function inRowOf(to, other, from) {
  const [target, cell, source] = [to, other, from].map(parsePath);
  return cell.table && cell.table === source.table && cell.row === source.row ? `${target.table}.${target.row}.${cell.column}` : other;
}

// Enters them in `target` as if they were typed there now, in new rows that have the old ones' names and units.
// `rowAbove(table)` gives the id of the row that they follow.
export function enterAfresh(source, entries, target, rowAbove, sheet = {}) {
  const batch = newBatch();
  const rows = new Map(); // by table, the old rows' ids in order
  for (const entry of entries) {
    const { table, row, column } = parsePath(entry.path);
    const fresh = { ...described(entry), ...sheet, path: entry.path, was: [""], given: entry.given };
    if (table) {
      const ids = rows.get(table) ?? rows.set(table, []).get(table);
      if (!ids.includes(row)) ids.push(row);
      Object.assign(fresh, { path: `${table}.${batch}-${ids.indexOf(row)}.${column}`, after: rowAbove(table), given: {} });
      for (const [other, texts] of Object.entries(entry.given ?? {})) {
        const path = inRowOf(fresh.path, other, entry.path);
        fresh.given[path] = texts.slice(0, 1);
        const namesTheRow = path !== other && texts[0] && !target.find({ path });
        if (namesTheRow) target.put({ ...fresh, path, text: texts[0], label: `${entry.label} (its row)`, given: {} });
      }
    }
    source.drop(entry);
    // What is being typed in that field now goes first; this one is then shown beside it.
    const isTyped = !table && target.find(fresh);
    target.put(isTyped ? { ...fresh, held: { why: "You have typed there since." } } : fresh);
  }
}

export const whyStuck = (entry) => entry.held?.why ?? entry.refused ?? "It has not been sent yet.";

// A spreadsheet would run a text that starts like a formula.
const csvCell = (text) => `"${(/^[=+@\t\r-]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text).replaceAll('"', '""')}"`;

export function download(outbox) {
  const rows = outbox.all.map((entry) => [entry.title ?? outbox.url, entry.label ?? entry.path, entry.text, whyStuck(entry)]);
  const text = [["Sheet", "Cell", "Entry", "Why it is not saved"], ...rows].map((row) => row.map(csvCell).join(",")).join("\r\n");
  const href = URL.createObjectURL(new Blob([`\ufeff${text}\r\n`], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: "unsaved-entries.csv" }).click();
}

export function discardAll(outbox, entries) {
  if (!confirm(`Discard ${counted(entries.length)} for good?`)) return;
  for (const entry of entries) outbox.drop(entry);
}

export const counted = (count) => `${count} ${count === 1 ? "entry" : "entries"}`;
