// The notes that float above the music: a problem, a saved take, work in hand.

import { byId, sentence } from "./dom.js";

const BUSY_AFTER_MILLISECONDS = 300;
const READING_MILLISECONDS = 6000;
let problemShownAt = 0;

for (const button of document.querySelectorAll(".dismiss")) {
  button.onclick = () => (button.parentElement.hidden = true);
}

function show(id, text) {
  byId(id).hidden = !text;
  byId(id).firstElementChild.textContent = text;
}

export function showProblem(text) {
  problemShownAt = performance.now();
  // An open panel lies above everything outside it.
  (document.querySelector("dialog[open]") ?? byId("messages")).append(byId("problem"));
  // A file's name keeps its case.
  show("problem", /^\S*[./]\S/.test(text) ? text : sentence(text));
}

export const showSaved = (text) => show("saved", text);

export function dismissMessages() {
  showProblem("");
  showSaved("");
}

/** A player has no hand free to dismiss a message that covers the music. */
export function makeWayForPlaying() {
  byId("saved").hidden = true;
  if (performance.now() - problemShownAt > READING_MILLISECONDS) byId("problem").hidden = true;
}

/** Says what is being done if it takes a while, and shows the problem if it fails. */
export async function working(text, promise) {
  const timer = setTimeout(show, BUSY_AFTER_MILLISECONDS, "busy", text);
  showProblem("");
  try {
    return await promise;
  } catch (error) {
    showProblem(error.message);
    return null;
  } finally {
    clearTimeout(timer);
    show("busy", "");
  }
}
