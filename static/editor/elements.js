export function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function button(text, onclick) {
  return Object.assign(element("button", "btn btn-sm btn-outline-dark", text), { type: "button", onclick });
}
