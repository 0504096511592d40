// Makes the tables behave like a spreadsheet: keys move between cells, and a pasted block lands in place.

import { allCells, fill, rowsOf, sections } from "./cells.js";
import { growTo } from "./rows.js";

function placeOf(cell) {
  const row = cell.closest("tr");
  return { grid: cell.closest(".grid"), row: row.sectionRowIndex, column: allCells(row).indexOf(cell) };
}

function go(grid, row, column) {
  const cell = rowsOf(grid)[row] && allCells(rowsOf(grid)[row])[column];
  cell?.focus();
  cell?.select?.();
}

// Left and right leave a cell only from its edge, so that they still move the caret within it.
function atEdge(cell, key) {
  if (cell.tagName === "SELECT" || (cell.selectionStart === 0 && cell.selectionEnd === cell.value.length)) return true;
  return cell.selectionStart === cell.selectionEnd && cell.selectionStart === (key === "ArrowLeft" ? 0 : cell.value.length);
}

// A browser counts a cell as in view even where a pinned column covers it.
export function uncover(cell) {
  const [frame, own] = [cell.closest(".grid-frame"), cell.closest("td")];
  const isPinned = (each, side) => getComputedStyle(each).position === "sticky" && getComputedStyle(each)[side] !== "auto";
  if (!frame || !own || isPinned(own, "left")) return;
  const others = [...own.parentNode.cells];
  const box = own.getBoundingClientRect();
  const left = others.slice(0, 2).findLast((each) => isPinned(each, "left")).getBoundingClientRect().right;
  const edge = frame.getBoundingClientRect().left + frame.clientWidth;
  const right = isPinned(others.at(-1), "right") ? others.at(-1).getBoundingClientRect().left : edge;
  if (box.left < left) frame.scrollLeft -= Math.ceil(left - box.left);
  else if (box.right > right) frame.scrollLeft += Math.ceil(box.right - right);
}

// Excel quotes a cell that holds a tab, a line break or a quote.
function parseBlock(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g;
  for (const [, quoted, plain, end] of text.replace(/(\r\n|\r|\n)$/, "").matchAll(cells)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}

export function watchGrids({ entered, complain }) {
  let tabbedFrom = null; // as in a spreadsheet, Enter after a row of Tabs returns to the first of them

  sections.addEventListener("focusin", ({ target }) => uncover(target));
  sections.addEventListener("pointerdown", () => (tabbedFrom = null));

  sections.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (!cell.matches("[data-cell]") || event.altKey || event.isComposing || event.defaultPrevented) return;
    if (!cell.closest(".grid")) {
      if (event.key !== "Enter" || cell.tagName === "TEXTAREA") return;
      const shown = allCells().filter((each) => each.checkVisibility());
      shown[shown.indexOf(cell) + (event.shiftKey ? -1 : 1)]?.focus();
      return event.preventDefault();
    }
    const { grid, row, column } = placeOf(cell);
    if (event.key === "Tab") {
      tabbedFrom = event.shiftKey ? null : (tabbedFrom ?? { grid, row, column });
      return;
    }
    if ((event.ctrlKey || event.metaKey) && event.key === "d" && row > 0 && !cell.readOnly) {
      fill(cell, allCells(rowsOf(grid)[row - 1])[column].value);
      entered(cell);
      go(grid, row + 1, column);
      return event.preventDefault();
    }
    const start = tabbedFrom?.grid === grid && tabbedFrom.row === row ? tabbedFrom.column : column;
    const target = {
      Enter: event.shiftKey ? [row - 1, column] : [row + 1, start],
      ArrowDown: [row + 1, column],
      ArrowUp: [row - 1, column],
      ArrowLeft: !event.shiftKey && atEdge(cell, event.key) && [row, column - 1],
      ArrowRight: !event.shiftKey && atEdge(cell, event.key) && [row, column + 1],
    }[event.key];
    // While a list of suggestions is in use, up and down are its keys.
    const choosing = cell.list && cell.value && cell.selectionStart === cell.selectionEnd && /Up|Down/.test(event.key);
    if (!target || choosing) return;
    event.preventDefault();
    tabbedFrom = null;
    go(grid, ...target);
  });

  sections.addEventListener("paste", (event) => {
    const cell = document.activeElement;
    if (!cell.matches(".grid [data-cell]") || cell.readOnly) return;
    const block = parseBlock(event.clipboardData.getData("text/plain"));
    if (block.length === 1 && block[0].length === 1 && cell.tagName !== "SELECT") return;
    event.preventDefault();
    const { grid, row, column } = placeOf(cell);
    const room = allCells(cell.closest("tr")).length - column;
    if (block.some((texts) => texts.slice(room).some(Boolean))) {
      return complain(`Nothing was pasted: the block is wider than the ${room} column(s) from this cell on.`);
    }
    if (row + block.length > grid.dataset.mostRows) {
      return complain(`Nothing was pasted: this table holds at most ${grid.dataset.mostRows} rows.`);
    }
    growTo(grid, row + block.length + 1);
    block.forEach((texts, down) => {
      const cells = allCells(rowsOf(grid)[row + down]).slice(column);
      texts.slice(0, room).forEach((text, across) => fill(cells[across], text));
      for (const each of cells.slice(0, texts.length)) entered(each);
    });
  });
}
