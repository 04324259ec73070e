// The panel of past takes, with the report on those that are ticked.

import { request } from "./api.js";
import { byId, make, setUpPanel } from "./dom.js";
import { showProblem } from "./messages.js";

const MOST_COMPARED = 10;
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

const panel = byId("takes");
let rows = [];

export function setUpTakes() {
  setUpPanel(panel);
  byId("show-takes").onclick = () => openTakes();
  byId("report").onload = () => (byId("report-pane").ariaBusy = "false");
}

/** Shows the named take, or else the latest. */
export async function openTakes(name) {
  panel.showModal();
  const takes = await request("GET", "/api/takes").catch((error) => showProblem(error.message));
  if (!takes) return;
  rows = takes.map(makeRow);
  byId("take-list").replaceChildren(...rows.map((row) => row.element));
  byId("takes-hint").textContent = takes.length
    ? "Tick takes of one piece to lay them over each other."
    : "No takes yet. Whatever you play is saved, and reported on here.";
  showOnly(rows.find((row) => row.take.name === name) ?? rows[0]);
}

function makeRow(take) {
  const started = new Date(take.started);
  const when = Number.isNaN(started.getTime()) ? take.name : WHEN.format(started);
  const details = make("small", {}, take.simulated ? `${when} · demo` : when);
  const tick = make("input", {
    type: "checkbox",
    ariaLabel: `Compare ${take.title}, ${when}`,
    onchange: showReport,
  });
  const button = make("button", { onclick: () => showOnly(row) }, take.title, details);
  const row = { take, tick, element: make("li", {}, button, tick) };
  return row;
}

function showOnly(chosen) {
  for (const row of rows) row.tick.checked = row === chosen;
  showReport();
}

function showReport() {
  const chosen = rows.filter((row) => row.tick.checked).map((row) => row.take);
  for (const { take, tick } of rows) {
    const isAlike = !chosen.length || take.fingerprint === chosen[0].fingerprint;
    tick.disabled = !tick.checked && (!isAlike || chosen.length >= MOST_COMPARED);
  }
  byId("report-pane").hidden = byId("save-report").hidden = !chosen.length;
  if (!chosen.length) return;
  const address = `/report?${new URLSearchParams(chosen.map((take) => ["take", take.name]))}`;
  byId("report-pane").ariaBusy = "true";
  byId("report").src = byId("save-report").href = address;
  byId("save-report").download = `${chosen[0].name}.html`;
}
