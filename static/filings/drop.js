// Sends the chosen files one at a time, so that a backlog of any size fits the server's limits on a request.

const form = document.querySelector("#drop form");
const status = document.getElementById("drop-status");
const remarks = document.getElementById("drop-remarks");

async function send(file) {
  const body = new FormData(form);
  body.set("uploads", file);
  try {
    const response = await fetch(location.pathname, { method: "POST", body, headers: { Accept: "application/json" } });
    const answer = await response.json();
    return answer.remarks ?? [`${file.name}: ${answer.detail}`];
  } catch {
    return [`${file.name}: It did not arrive. It may be too large, or the connection or your sign-in was lost.`];
  }
}

form.addEventListener("submit", async (event) => {
  const files = [...form.elements.uploads.files];
  if (!files.length) return;
  event.preventDefault();
  const button = form.querySelector("button");
  button.disabled = true;
  remarks.replaceChildren();
  for (const [index, file] of files.entries()) {
    status.textContent = `Sending file ${index + 1} of ${files.length}. Keep this page open.`;
    for (const text of await send(file)) remarks.appendChild(document.createElement("li")).textContent = text;
  }
  status.textContent = `${files.length - remarks.children.length} of ${files.length} taken in.`;
  form.elements.uploads.value = "";
  button.disabled = false;
  htmx.trigger("#filings", "arrived");
});
