// On every page: says so while this browser keeps entries that another sheet has not saved.

import { countsBySheet } from "./outbox.js";

const reminder = document.getElementById("unsent-reminder");

export function remind() {
  const others = [...countsBySheet()].filter(([url]) => url !== location.pathname || !document.getElementById("editor"));
  const count = others.reduce((sum, [, each]) => sum + each, 0);
  reminder.hidden = !count || reminder.querySelector("a").pathname === location.pathname;
  reminder.querySelector("span").textContent = `${count} ${count === 1 ? "entry that you typed is" : "entries that you typed are"}`;
}

// An entry being typed in another tab is kept only for a moment, which is no cause for alarm.
let timer = null;
addEventListener("storage", () => {
  clearTimeout(timer);
  timer = setTimeout(remind, 2000);
});
addEventListener("pageshow", remind);
remind();
