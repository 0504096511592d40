// Leads to each section of a long sheet: from the bar at the foot or, on a narrow screen, from a strip at the top.
// There the results lie below the sheet, so the strip also keeps the main one in view.
// A train's strip is always there, with a button that clears the screen of all but the traverse.

import { gridAt, sections } from "./cells.js";

const FEWEST_TO_LIST = 4;

const buttons = document.getElementById("places");
const jump = document.getElementById("jump");
const panel = document.getElementById("panel");
const traverseOnly = document.getElementById("traverse-only");
const shownSections = () => [...sections.querySelectorAll("details:not([hidden])")];
const titleOf = (place) => place.querySelector("h2")?.textContent ?? "Results";
let listed = null;

// Kept in the address, so that a reload in the field comes back to it.
function showTraverseOnly(wanted) {
  if (!traverseOnly || traverseOnly.hidden) return;
  traverseOnly.ariaPressed = wanted;
  traverseOnly.classList.toggle("active", wanted);
  document.body.classList.toggle("traverse-only", wanted);
  if (wanted) gridAt("sheet.readings").closest("details").open = true;
  if (wanted !== (location.hash === "#traverse")) history.replaceState(null, "", wanted ? "#traverse" : location.pathname);
}

function goTo(index) {
  showTraverseOnly(false);
  const place = [...shownSections(), panel][index];
  if (place !== panel) place.open = true;
  place.scrollIntoView({ behavior: "instant" });
  (place.querySelector(":scope > summary") ?? place).focus({ preventScroll: true });
}

function buttonFor(title, index) {
  return Object.assign(document.createElement("button"), { type: "button", textContent: title, onclick: () => goTo(index) });
}

export function showPlaces() {
  if (jump) document.getElementById("headline").innerHTML = panel.querySelector("[data-headline]")?.innerHTML ?? "";
  if (traverseOnly?.hidden && gridAt("sheet.readings")?.querySelector('[data-column="meter"]')) {
    traverseOnly.hidden = false;
    showTraverseOnly(location.hash === "#traverse");
  }
  const titles = shownSections().map(titleOf);
  // Drawing the list afresh would close it under a finger.
  if (listed === String(titles)) return;
  listed = String(titles);
  buttons.replaceChildren(...(titles.length < FEWEST_TO_LIST ? [] : titles.map(buttonFor)));
  jump?.replaceChildren(...["Go to…", ...titles, titleOf(panel)].map((title) => new Option(title)));
}

traverseOnly?.addEventListener("click", () => showTraverseOnly(traverseOnly.ariaPressed !== "true"));
document.getElementById("headline")?.addEventListener("click", (event) => {
  if (event.target.closest('[href="#panel"]')) showTraverseOnly(false);
});

jump?.addEventListener("change", () => {
  goTo(jump.selectedIndex - 1);
  jump.selectedIndex = 0;
});
