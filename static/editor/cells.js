// Finding, reading and filling the cells of a sheet.

export const sections = document.getElementById("sections");
const ROW_PATH = /^(.+)\.(\d+)\.(\w+)$/;

export const allCells = (within = sections) => [...within.querySelectorAll("[data-cell]")];
export const cellAt = (path) => document.getElementsByName(path)[0];
export const gridAt = (table) => sections.querySelector(`[data-table="${CSS.escape(table)}"]`);
export const rowsOf = (grid) => grid.querySelector("tbody").rows;

// The cell at a path, after adding any rows that lead up to it.
export function reach(path) {
  const [, table, row] = path.match(ROW_PATH) ?? [];
  if (table && gridAt(table)) growTo(gridAt(table), Number(row) + 1);
  return cellAt(path);
}

export function growTo(grid, count) {
  const rows = rowsOf(grid);
  while (rows.length < Math.min(count, grid.dataset.mostRows)) {
    const index = rows.length;
    const row = rows[index - 1].cloneNode(true);
    row.cells[0].textContent = index + 1;
    for (const cell of allCells(row)) {
      cell.name = cell.name.replace(ROW_PATH, `$1.${index}.$3`);
      cell.ariaLabel = cell.ariaLabel.replace(/\d+$/, index + 1);
      cell.value = cell.dataset.saved = cell.title = "";
      for (const name of ["data-mark", "data-pending", "aria-invalid"]) cell.removeAttribute(name);
    }
    for (const beside of row.querySelectorAll(".beside")) beside.replaceChildren();
    rows[0].parentNode.append(row);
  }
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

const headingOf = (cell) => cell.closest("table")?.tHead.rows[0].cells[cell.parentNode.cellIndex];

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
