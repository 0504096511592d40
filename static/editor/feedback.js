// Shows what the server says of a sheet: marks on cells, figures beside rows, and the panel of results.

import { cellAt, gridAt, rowsOf, sections } from "./cells.js";
import { element } from "./elements.js";
import { showPlaces } from "./jump.js";

function showHidden(paths) {
  for (const part of sections.querySelectorAll(".fields > [hidden], .grid[hidden]")) part.hidden = false;
  for (const path of paths) {
    const part = gridAt(path) ?? cellAt(path)?.closest(".fields > *");
    if (part) part.hidden = true;
  }
  for (const section of sections.querySelectorAll("details")) {
    section.hidden = !section.querySelector(".fields > :not([hidden]), .grid:not([hidden])");
  }
}

function showMarks(marks) {
  for (const message of sections.querySelectorAll(".cell-message")) message.remove();
  for (const cell of sections.querySelectorAll("[data-mark]")) {
    for (const name of ["data-mark", "title", "aria-invalid"]) cell.removeAttribute(name);
  }
  for (const [path, { status, message }] of Object.entries(marks)) {
    const cell = cellAt(path);
    if (!cell) continue;
    Object.assign(cell, { title: message, ariaInvalid: status === "error" });
    const grid = cell.closest(".grid");
    const note = element("p", "cell-message", grid && !message.includes(cell.ariaLabel) ? `${cell.ariaLabel}: ${message}` : message);
    cell.dataset.mark = note.dataset.mark = status;
    (grid ?? cell.closest(".fields > *")).append(note);
    if (status === "error") cell.closest("details").open = true;
  }
}

function showInherited(notes) {
  for (const note of sections.querySelectorAll(".inherited")) note.remove();
  for (const [path, text] of Object.entries(notes)) {
    (gridAt(path) ?? cellAt(path)?.closest(".fields > *"))?.append(element("p", "inherited", text));
  }
}

function showBeside(tables, figureUrl) {
  for (const grid of sections.querySelectorAll(".grid")) {
    const columns = tables[grid.dataset.table] ?? [];
    for (const old of grid.querySelectorAll(".beside")) old.remove();
    for (const column of columns) {
      const heading = element("th", "beside", column.title);
      heading.append(element("small", "", column.unit || "\u00a0"));
      grid.querySelector("thead tr").append(heading);
      [...rowsOf(grid)].forEach((row, index) => {
        const cell = row.appendChild(element("td", "beside"));
        if (!column.rows[index]) return;
        const [text, id] = column.rows[index];
        const link = element("a", "figure-link", text);
        cell.append(Object.assign(link, { href: `${figureUrl}?${new URLSearchParams({ id })}`, tabIndex: -1 }));
      });
    }
  }
}

export function showFeedback(state) {
  showHidden(state.hidden);
  showInherited(state.inherited);
  showMarks(state.marks);
  showBeside(state.beside, state.figure_url);
  const panel = document.getElementById("panel");
  if (panel) panel.innerHTML = state.panel;
  showPlaces();
}
