// On a narrow screen the results lie below the sheet. A strip at the top keeps the main one in view, and leads to each section.

import { sections } from "./cells.js";

const jump = document.getElementById("jump");
const panel = document.getElementById("panel");
const places = () => [...sections.querySelectorAll("details:not([hidden])"), panel];

export function showStrip() {
  if (!jump) return;
  document.getElementById("headline").innerHTML = panel.querySelector("[data-headline]")?.innerHTML ?? "";
  const titles = ["Go to…", ...places().map((place) => place.querySelector("h2")?.textContent ?? "Results")];
  // Drawing the list afresh would close it under a finger.
  if (String(titles) === String([...jump.options].map((option) => option.textContent))) return;
  jump.replaceChildren(...titles.map((title) => new Option(title)));
}

jump?.addEventListener("change", () => {
  const place = places()[jump.selectedIndex - 1];
  if (place !== panel) place.open = true;
  place.scrollIntoView({ behavior: "instant" });
  (place.querySelector(":scope > summary") ?? place).focus({ preventScroll: true });
  jump.selectedIndex = 0;
});
