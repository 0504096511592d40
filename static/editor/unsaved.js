// On a sheet's page: the entries that did not land, each with what can be done about it.

import { cellFor, labelOf } from "./cells.js";
import { deliver } from "./delivery.js";
import { button, element } from "./elements.js";
import { countsBySheet, Outbox } from "./outbox.js";
import { parsePath } from "./paths.js";
import { counted, discardAll, download, enterAfresh, overwrite, whyStuck } from "./recovery.js";
import { remind } from "./reminder.js";
import { lastRowId } from "./rows.js";

const MOST_LISTED = 200;

const rowOf = ({ path }) => path.slice(0, path.lastIndexOf("."));
const isInTable = ({ path }) => Boolean(parsePath(path).table);

function labelNow(entry) {
  const cell = entry.held?.path && cellFor(entry.held.path);
  return cell ? labelOf(cell) : (entry.label ?? entry.path);
}

// `changed` is called once the outbox has been.
export function showUnsaved(outbox, changed) {
  const box = document.getElementById("unsaved");
  const entries = outbox.stuck;
  const lines = entries.map((entry) => `${labelNow(entry)}: you typed “${entry.text}”. ${whyStuck(entry)}`);
  const shown = JSON.stringify([lines, entries.map(({ path, held }) => [path, held])]);
  if (box.dataset.shown === shown) return;
  box.dataset.shown = shown;
  box.hidden = !entries.length;

  const choice = (text, act) => button(text, () => {
    act();
    changed();
  });
  const held = entries.filter((entry) => entry.held);
  const asNewRows = (some) => enterAfresh(outbox, some, outbox, lastRowId);
  const useAll = () => {
    for (const entry of held.filter((each) => each.held.path)) overwrite(outbox, entry);
    asNewRows(held.filter((each) => each.held.row_gone));
  };
  const heading = element("p", "");
  heading.append(element("strong", "", held.length ? "Not saved. Choose what to keep." : "Not saved. They are kept on this device, and saved when that is possible."));
  if (held.length > 1) heading.append(choice("Use all of mine", useAll));
  heading.append(button("Download them", () => download(outbox)), choice("Discard them", () => discardAll(outbox, entries)));
  box.replaceChildren(heading);
  entries.slice(0, MOST_LISTED).forEach((entry, index) => {
    const line = box.appendChild(element("p", "", lines[index]));
    if (!entry.held) return;
    if (entry.held.path) line.append(choice("Use mine", () => overwrite(outbox, entry)));
    if (isInTable(entry) && (entry.held.path || entry.held.row_gone)) {
      line.append(choice("Add as a new row", () => asNewRows(held.filter((each) => rowOf(each) === rowOf(entry)))));
    }
    line.append(choice(entry.held.path ? "Keep the saved value" : "Discard", () => outbox.drop(entry)));
  });
  if (entries.length > MOST_LISTED) box.append(element("p", "", `And ${counted(entries.length - MOST_LISTED)} more.`));
  // The bar has grown, and must not cover the cell that is being typed in.
  document.documentElement.style.scrollPaddingBottom = entries.length ? `${box.parentNode.offsetHeight + 16}px` : "";
  if (entries.length && document.activeElement.matches("[data-cell]")) document.activeElement.scrollIntoView({ block: "nearest" });
}

// Offers the entries of a removed sheet to this one, if it is of the same kind.
export async function offerStranded(outbox, sheet, changed) {
  for (const url of [...countsBySheet().keys()].filter((each) => each !== outbox.url)) {
    const other = new Outbox(url);
    const [first] = other.all;
    if (!first || (first.kind ?? sheet.kind) !== sheet.kind) continue;
    const { answer } = await deliver(other);
    remind();
    if (!answer?.gone) continue;
    const text = `You typed ${counted(other.all.length)} for “${first.title ?? url}”, which is no longer there.`;
    const offer = document.getElementById("stranded").appendChild(element("p", "alert alert-warning heading", text));
    offer.append(button("Enter them on this sheet", () => {
      enterAfresh(other, other.all, outbox, () => "", sheet);
      offer.remove();
      remind();
      changed();
    }));
  }
}
