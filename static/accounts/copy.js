// Copies a link or token that is shown once. Without HTTPS there is no clipboard, so it is also selected.

const field = document.getElementById("secret");
const button = document.getElementById("copy-secret");

button.addEventListener("click", async () => {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected";
  }
});
