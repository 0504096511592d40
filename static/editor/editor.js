// Saves a sheet cell by cell. The server does all the arithmetic; this only sends entries and shows answers.

import { allCells, cellAt, fill, gridAt, growTo, noteOn, reach, sections, suggest } from "./cells.js";
import { showFeedback, showUnsaved } from "./feedback.js";
import { watchGrids } from "./grid.js";
import { watchOpacity } from "./opacity.js";
import { Outbox } from "./outbox.js";

const TYPING_PAUSE = 350;
const RETRY_AFTER = 3000;
const LOOK_EVERY = 10000; // for other people's entries
const GIVE_UP_AFTER = 20000;
const MOST_AT_ONCE = 5000;

const editor = document.getElementById("editor");
const editable = "editable" in editor.dataset;
const outbox = new Outbox(`stacktest:${editor.dataset.person}:${location.pathname}:`);
let state = JSON.parse(document.getElementById("editor-state").textContent);
let timer = null;
let exchange = Promise.resolve(); // one message at a time, in order
let visited = null; // the cell that has been saved since it took the focus
let lastCell = null;

function say(tone, text) {
  Object.assign(document.getElementById("save-state"), { className: `status ${tone}`, textContent: text });
}

function note(text) {
  document.getElementById("cell-note").textContent = text;
}

function showProgress() {
  showUnsaved(outbox.held, { keepMine, discard });
  if (outbox.edits.length) say("plain", "Saving…");
  else if (outbox.held.length) say("bad", "✕ Some entries are not saved");
  else if (editable) say("good", "✓ All saved");
}

function entered(cell, pause = 0) {
  const waiting = outbox.find(cell.name, state.layout);
  if (cell.value === (waiting ? waiting.text : cell.dataset.saved)) return;
  const was = waiting?.was ?? [cell.dataset.saved];
  outbox.put({ path: cell.name, text: cell.value, was, layout: state.layout, goes_on: visited === cell.name });
  cell.dataset.pending = "";
  const row = cell.closest(".grid tr");
  if (row) growTo(cell.closest(".grid"), row.sectionRowIndex + 2);
  if (!document.getElementById("save-state").matches(".wary")) say("plain", "Saving…");
  sendIn(pause);
}

function keepMine(entry) {
  discard(entry);
  const cell = reach(entry.held.path);
  fill(cell, entry.text);
  entered(cell);
}

function discard(entry) {
  outbox.drop(entry);
  showProgress();
}

function sendIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(send, delay);
}

function send(action) {
  clearTimeout(timer);
  exchange = exchange.then(() => post(action)).catch(console.error);
  return exchange;
}

async function post(action) {
  const edits = outbox.edits.slice(0, MOST_AT_ONCE);
  // If the answer is lost, the server may hold this text; that must not look like someone else's entry.
  for (const edit of edits) outbox.put({ ...edit, was: [...new Set([...edit.was, edit.text])].slice(-100) });
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? editor.dataset.token;
  const response = await fetch(location.pathname, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": token },
    body: JSON.stringify({ version: state.version, shape: state.shape, layout: state.layout, edits, action }),
    redirect: "manual",
    signal: AbortSignal.timeout(GIVE_UP_AFTER),
  }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!answer) return cannotReach(response, action);
  if (answer.refusal) refused(edits, answer.refusal);
  else if (!answer.unchanged) accept(edits, answer);
  showProgress();
  sendIn(outbox.edits.length ? TYPING_PAUSE : LOOK_EVERY);
}

function cannotReach(response, action) {
  const count = outbox.edits.length;
  const kept = `${count} ${count === 1 ? "entry is" : "entries are"} kept ${outbox.durable ? "on this device" : "in this tab"}`;
  const signedOut = response?.type === "opaqueredirect" || response?.status === 403;
  const cause = signedOut ? "Signed out: reload to sign in" : response ? "The server cannot save" : "Offline";
  say("wary", `! ${cause}${count ? `; ${kept}` : ""}`);
  if (action) note("Rows cannot be inserted or deleted while the connection is down.");
  sendIn(RETRY_AFTER);
}

function hold(edit, held) {
  const latest = outbox.find(edit.path, edit.layout) ?? edit;
  outbox.drop(latest);
  outbox.put({ ...latest, held });
  const cell = cellAt(edit.path);
  if (cell && edit.layout === state.layout) {
    delete cell.dataset.pending;
    fill(cell, cell.dataset.saved);
  }
}

function refused(edits, why) {
  note(why);
  for (const edit of edits) {
    const cell = cellAt(edit.path);
    hold(edit, { label: cell?.ariaLabel ?? cell?.labels[0]?.textContent.trim() ?? edit.path, why });
  }
  state.version = -1; // so that the next answer brings every cell
}

function accept(edits, answer) {
  edits.forEach((edit, index) => {
    const { text, conflict } = answer.saved[index];
    if (conflict) {
      const why = conflict.path ? `Someone else has entered “${conflict.theirs}”.` : "Someone else has removed that row.";
      return hold(edit, { label: conflict.label, path: conflict.path, why });
    }
    const latest = outbox.find(edit.path, edit.layout);
    const cell = edit.layout === state.layout && cellAt(edit.path);
    if (latest && latest.text !== edit.text) outbox.put({ ...latest, was: [text] });
    else outbox.drop(edit);
    if (cell) showSaved(cell, text, { mine: true });
    if (cell === document.activeElement) visited = cell.name;
  });
  // Entries typed meanwhile name rows as they stood; the page is drawn afresh once those are in.
  if (answer.form && outbox.edits.length) return void (state.version = -1);
  state = answer;
  if (answer.form) redraw(answer);
  else if (answer.texts) showTexts(answer.texts);
  showFeedback(state);
  if (document.activeElement.matches("[data-cell]")) note(noteOn(document.activeElement));
}

function showSaved(cell, text, { mine }) {
  const waiting = outbox.find(cell.name, state.layout);
  const beingTyped = cell === document.activeElement && (mine || cell.dataset.saved === text);
  cell.dataset.saved = text;
  if (waiting) return;
  delete cell.dataset.pending;
  if (!beingTyped) fill(cell, text);
}

function showTexts(texts) {
  for (const path of Object.keys(texts)) {
    const row = reach(path)?.closest(".grid tr");
    if (row) growTo(row.closest(".grid"), row.sectionRowIndex + 2);
  }
  for (const cell of allCells()) showSaved(cell, texts[cell.name] ?? "", { mine: false });
}

function redraw({ form, moves }) {
  const { name, selectionStart, selectionEnd } = document.activeElement;
  const parts = (selector) => [...sections.querySelectorAll(selector)];
  const open = parts("details").map((section) => section.open);
  const scrolled = parts(".grid-frame").map((frame) => [frame.scrollLeft, frame.scrollTop]);
  sections.innerHTML = form;
  parts("details").forEach((section, index) => (section.open ||= open[index]));
  parts(".grid-frame").forEach((frame, index) => frame.scrollTo(...(scrolled[index] ?? [0, 0])));
  adopt();
  const cell = name && cellAt(afterMoves(name, moves));
  cell?.focus({ preventScroll: true });
  if (cell?.type === "text" && selectionStart != null) cell.setSelectionRange(selectionStart, selectionEnd);
}

// The focus stays with its row when someone else inserts or deletes one above it.
function afterMoves(path, moves) {
  for (const [table, row, step] of moves) {
    const [, at, column] = path.startsWith(`${table}.`) ? path.slice(table.length).split(".") : [];
    if (at && (Number(at) > row || (Number(at) === row && step > 0))) path = `${table}.${Number(at) + step}.${column}`;
  }
  return path;
}

function adopt() {
  for (const cell of allCells()) {
    cell.dataset.saved = cell.defaultValue ?? cell.querySelector("[selected]")?.value ?? "";
    if (cell.type === "date" && !cell.value) fill(cell, cell.dataset.saved);
    if (!editable) cell[cell.tagName === "SELECT" ? "disabled" : "readOnly"] = true;
  }
}

function goToLinkedCell() {
  const path = new URLSearchParams(location.hash.slice(1)).get("cell");
  const target = path && (cellAt(path) ?? gridAt(path)?.querySelector("[data-cell]"));
  if (!target) return;
  target.closest("details").open = true;
  target.scrollIntoView({ block: "center", behavior: "instant" });
  target.focus({ preventScroll: true });
  target.select?.();
  history.replaceState(null, "", location.pathname); // so that the same link works again
}

sections.addEventListener("input", ({ target }) => entered(target, target.tagName === "SELECT" ? 0 : TYPING_PAUSE));

sections.addEventListener("focusin", ({ target }) => {
  if (!target.matches("[data-cell]")) return;
  [lastCell, visited] = [target, null];
  note(noteOn(target));
  suggest(target);
  for (const button of sections.querySelectorAll("[data-row-action]")) {
    button.disabled = !button.closest(".grid").contains(target);
  }
});

sections.addEventListener("focusout", ({ target }) => {
  if (!target.matches("[data-cell]")) return;
  if (!target.title) note(""); // so that the list of sections comes back
  if ("pending" in target.dataset) sendIn(0);
  else fill(target, target.dataset.saved);
});

sections.addEventListener("click", ({ target }) => {
  const kind = target.dataset.rowAction;
  if (!kind) return;
  const row = lastCell.closest("tr");
  const filled = allCells(row).some((cell) => cell.value);
  lastCell.focus();
  if (kind === "delete" && filled && !confirm(`Delete row ${row.sectionRowIndex + 1} and its entries?`)) return;
  send({ kind, table: target.closest(".grid").dataset.table, row: row.sectionRowIndex, layout: state.layout });
});

// Leave for another page only once what was typed is in, so that it shows current results.
async function finishFirst(event, proceed) {
  if (!outbox.edits.length || event.defaultPrevented) return;
  event.preventDefault();
  await send();
  proceed();
}
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not(.figure-link), button[data-go-back]");
  if (!link || !event.isTrusted || !outbox.edits.length) return;
  event.stopPropagation();
  finishFirst(event, () => (link.href ? location.assign(link.href) : link.click()));
}, { capture: true });
document.addEventListener("submit", (event) => finishFirst(event, () => event.target.submit()));
addEventListener("beforeunload", (event) => outbox.edits.length && event.preventDefault());
addEventListener("online", () => sendIn(0));
addEventListener("hashchange", goToLinkedCell);

adopt();
// On a slow connection people start typing before this script has come.
const oneLine = (text) => text.replace(/[\r\n]/g, ""); // as a one-line box shows it
const typedEarly = editable ? allCells().filter((cell) => oneLine(cell.value) !== oneLine(cell.dataset.saved)) : [];
for (const cell of typedEarly) entered(cell);
for (const edit of outbox.edits) {
  const cell = edit.layout === state.layout && reach(edit.path);
  if (cell) {
    fill(cell, edit.text);
    cell.dataset.pending = "";
  }
}
showFeedback(state);
if (editable) watchOpacity({ entered });
watchGrids({ entered, complain: note });
showProgress();
goToLinkedCell();
if (editable || outbox.edits.length) sendIn(outbox.edits.length ? 0 : LOOK_EVERY);
