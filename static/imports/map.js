// A click on the tab fills in the selected box, and the cells that the map reads are marked.

const form = document.getElementById("map");
const tab = document.getElementById("tab");
const boxes = [...form.querySelectorAll(".map-line input")];
const rowsBoxOf = (box) => form.elements[box.name.split(".").slice(0, 2).join(".")];
const isColumn = (box) => box.name.split(".").length === 3;
const isRows = (box) => boxes.some((other) => other.name.startsWith(`${box.name}.`));

function markCells() {
  const mapped = new Set();
  for (const box of boxes.filter(({ value }) => value)) {
    const at = box.value.trim().toUpperCase();
    const [first, last] = isColumn(box) ? rowsBoxOf(box).value.split(/\D+/).map(Number) : [];
    mapped.add(at);
    for (let row = first; row <= Math.min(last, tab.querySelectorAll("tr").length); row++) mapped.add(at + row);
  }
  for (const cell of tab.querySelectorAll("[data-address]")) cell.classList.toggle("mapped", mapped.has(cell.dataset.address));
}

tab.addEventListener("mousedown", (event) => {
  const [address, letters, row] = event.target.dataset.address?.match(/(\D+)(\d+)/) ?? [];
  const box = document.activeElement;
  if (!address || !boxes.includes(box)) return;
  event.preventDefault();
  if (isRows(box)) box.value = /^\d+-$/.test(box.value) ? box.value + row : `${row}-`;
  else box.value = isColumn(box) ? letters : address;
  markCells();
});
form.addEventListener("input", markCells);
markCells();
