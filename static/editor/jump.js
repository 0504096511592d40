// Leads to each section of a long sheet: from the bar at the foot or, on a narrow screen, from a strip at the top.
// There the results lie below the sheet, so the strip also keeps the main one in view.

import { sections } from "./cells.js";

const FEWEST_TO_LIST = 4;

const buttons = document.getElementById("places");
const jump = document.getElementById("jump");
const panel = document.getElementById("panel");
const shownSections = () => [...sections.querySelectorAll("details:not([hidden])")];
const titleOf = (place) => place.querySelector("h2")?.textContent ?? "Results";
let listed = null;

function goTo(index) {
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
  const titles = shownSections().map(titleOf);
  // Drawing the list afresh would close it under a finger.
  if (listed === String(titles)) return;
  listed = String(titles);
  buttons.replaceChildren(...(titles.length < FEWEST_TO_LIST ? [] : titles.map(buttonFor)));
  jump?.replaceChildren(...["Go to…", ...titles, titleOf(panel)].map((title) => new Option(title)));
}

jump?.addEventListener("change", () => {
  goTo(jump.selectedIndex - 1);
  jump.selectedIndex = 0;
});
