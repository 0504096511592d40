// Updates the preview after each choice. The controls themselves stay in the page, so that a choice made
// while an answer is on its way is never lost with them.

const form = document.getElementById("preview");
const status = document.getElementById("preview-status");
const controls = () => [...form.querySelectorAll("select, input:not([type=hidden])")];
const choices = () => JSON.stringify(controls().map(({ name, value }) => [name, value]));
let isUpdating = false;

// Gives `parent` the children of `fresh`. One with a `data-key` that it has already is kept, and updated.
function update(parent, fresh) {
  const present = new Map([...parent.children].filter((child) => child.dataset.key).map((child) => [child.dataset.key, child]));
  const wanted = [...fresh.children].map((child) => {
    const kept = present.get(child.dataset.key);
    if (kept?.tagName !== child.tagName) return child;
    if (kept.matches("select")) updateSelect(kept, child);
    else if (kept.matches("div, fieldset")) update(kept, child);
    return kept;
  });
  for (const child of [...parent.children].filter((each) => !wanted.includes(each))) child.remove();
  wanted.forEach((child, index) => parent.children[index] === child || parent.insertBefore(child, parent.children[index] ?? null));
}

function updateSelect(select, fresh) {
  const listed = ({ options }) => JSON.stringify([...options].map(({ value, text }) => [value, text]));
  const { value } = fresh;
  if (listed(select) !== listed(fresh)) select.replaceChildren(...fresh.options);
  if (select.value !== value) select.value = value;
}

async function fetchPreview() {
  const request = { method: "POST", body: new FormData(form), headers: { "HX-Request": "true" } };
  const text = await fetch(location.pathname, request).then((response) => response.text()).catch(() => "");
  return new DOMParser().parseFromString(text, "text/html").getElementById("preview");
}

async function refresh() {
  if (isUpdating) return;
  isUpdating = true;
  status.textContent = "Updating the preview…";
  let sent, fresh;
  do {
    sent = choices();
    fresh = await fetchPreview();
  } while (choices() !== sent);
  if (fresh) update(form, fresh);
  status.textContent = fresh ? "" : "The preview could not be updated. Check the connection, then choose “Update the preview”.";
  isUpdating = false;
}

form.addEventListener("change", refresh);

// On a slow connection people start choosing before this script has come.
const drawnAs = (control) => control.defaultValue ?? (control.querySelector("[selected]") ?? control.options[0]).value;
if (controls().some((control) => control.value !== drawnAs(control))) refresh();
