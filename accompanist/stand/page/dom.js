// Small helpers for the document. Nothing here parses markup, so text from files stays text.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Leaves the same text alone, so that neither layout nor a screen reader is roused. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export function debounced(action, milliseconds) {
  let timer;
  return (...values) => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds, ...values);
  };
}

/** A panel closes by its button, by Escape, or by a click beside it. */
export function setUpPanel(dialog) {
  dialog.querySelector(".close").onclick = () => dialog.close();
  dialog.onpointerdown = ({ clientX: x, clientY: y, target }) => {
    const box = dialog.getBoundingClientRect();
    if (target === dialog && (x < box.left || x > box.right || y < box.top || y > box.bottom)) dialog.close();
  };
  dialog.addEventListener("close", () => byId("sheet").focus());
}
