// Finding, reading and filling the cells of a sheet.

import { parsePath } from "./paths.js";

export const sections = document.getElementById("sections");

export const allCells = (within = sections) => [...within.querySelectorAll("[data-cell]")];
export const cellAt = (path) => document.getElementsByName(path)[0];
export const gridAt = (table) => sections.querySelector(`[data-table="${CSS.escape(table)}"]`);
export const rowsOf = (grid) => grid.querySelector("tbody").rows;

const headingOf = (cell) => cell.closest("table")?.tHead.rows[0].cells[cell.parentNode.cellIndex];
const inRow = (row, column) => row?.querySelector(`[name$=".${column}"]`);

// A cell's name has its row's position. Its path has the row's id, and so stays the same when rows move.
export function pathOf(cell) {
  const { table, column } = parsePath(cell.name);
  return table ? `${table}.${cell.closest("tr").dataset.row}.${column}` : cell.name;
}

const rowsById = new WeakMap(); // by grid; a large paste looks up thousands

function rowWith(grid, id) {
  const known = rowsById.get(grid)?.get(id);
  if (known?.isConnected && known.dataset.row === id) return known;
  rowsById.set(grid, new Map([...rowsOf(grid)].map((row) => [row.dataset.row, row])));
  return rowsById.get(grid).get(id);
}

export function cellFor(path) {
  const { table, row, column } = parsePath(path);
  return table ? gridAt(table) && inRow(rowWith(gridAt(table), row), column) : cellAt(path);
}

const dependsOn = (cell) => (headingOf(cell) ?? cell).dataset.dependsOn.split(" ").filter(Boolean);

// What the cells that give this one its meaning show: its unit and its row's name. For a field that sets a
// unit, the entries that it would relabel.
export function givenFor(cell) {
  const row = cell.closest(".grid tr");
  const others = dependsOn(cell).map((name) => (name.includes(".") ? cellAt(name) : inRow(row, name)));
  if (!row && sections.querySelector(`[data-depends-on~="${cell.name}"]`)) {
    others.push(...allCells().filter((each) => each.value && dependsOn(each).includes(cell.name)));
  }
  return Object.fromEntries(others.filter(Boolean).map((other) => [pathOf(other), [other.value]]));
}

// Says which cell it is even away from its sheet.
export function labelOf(cell) {
  const heading = headingOf(cell);
  if (!heading) return cell.labels[0]?.textContent.trim() ?? cell.name;
  const row = cell.closest("tr");
  const name = dependsOn(cell).map((column) => !column.includes(".") && inRow(row, column)?.value).filter(Boolean).join(", ");
  const place = `${cell.closest("table").ariaLabel}, row ${row.cells[0].textContent}${name && ` (${name})`}`;
  return `${place}: ${[heading.dataset.label, heading.dataset.unit].filter(Boolean).join(", ")}`;
}

export function fill(cell, text) {
  if (cell.tagName === "SELECT") {
    const same = (written) => written.toLowerCase() === text.toLowerCase();
    const options = [...cell.options];
    const option = options.find((each) => each.value === text) ?? options.find((each) => same(each.value) || same(each.text));
    (option ?? cell.appendChild(new Option(text, text))).selected = true;
  } else if (cell.value !== text) {
    // A date picker would show a text that is no date as empty.
    if (cell.type === "date" && text && !/^\d{4}-\d\d-\d\d$/.test(text)) cell.type = "text";
    cell.value = text;
  }
}

// What is wrong with a cell; failing that, its column's help, which a finger cannot hover for.
export const noteOn = (cell) => cell.title || (headingOf(cell)?.title ?? "");

export function suggest(cell) {
  const suggestions = (headingOf(cell) ?? cell).dataset.suggestions;
  if (!suggestions) return;
  const list = document.getElementById("suggestions") ?? document.body.appendChild(document.createElement("datalist"));
  list.id = "suggestions";
  list.replaceChildren(...suggestions.split("\n").map((text) => new Option(text)));
  cell.setAttribute("list", list.id);
}
