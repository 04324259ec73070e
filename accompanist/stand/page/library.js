// Choosing a piece, or bringing one in.

import { request } from "./api.js";
import { byId, make } from "./dom.js";
import { showProblem, working } from "./messages.js";

export function showStand() {
  document.body.dataset.view = "stand";
  byId("sheet").focus();
}

export async function showLibrary() {
  document.body.dataset.view = "library";
  byId("library").focus();
  const pieces = await request("GET", "/api/pieces").catch((error) => showProblem(error.message));
  if (!pieces) return;
  fill(
    byId("own-pieces"),
    pieces.filter((piece) => !piece.bundled),
  );
  fill(
    byId("bundled-pieces"),
    pieces.filter((piece) => piece.bundled),
  );
}

function fill(list, pieces) {
  const card = ({ id, title }) =>
    make("button", { onclick: () => working(`Reading ${title}…`, open(id)) }, title);
  list.replaceChildren(...pieces.map((piece) => make("li", {}, card(piece))));
  list.parentElement.hidden = !pieces.length;
}

async function open(id) {
  await request("PUT", "/api/piece", { id });
  showStand();
}

function upload(file) {
  if (!file) return;
  const stored = request("POST", `/api/pieces?${new URLSearchParams({ name: file.name })}`, file);
  working(
    `Reading ${file.name}…`,
    stored.then(({ id }) => open(id)),
  );
}

export function setUpLibrary() {
  byId("show-library").onclick = showLibrary;
  byId("show-stand").onclick = showStand;
  byId("file").onchange = ({ target }) => {
    upload(target.files[0]);
    target.value = "";
  };
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") upload(event.dataTransfer.files[0]);
    });
  }
}
