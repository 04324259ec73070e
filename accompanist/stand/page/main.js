// Connects the daemon's news to the parts of the page. The page keeps no state that a reload would lose.

import { listen } from "./api.js";
import { byId } from "./dom.js";
import { Engraving } from "./engraving.js";
import { setUpKeys } from "./keys.js";
import { setUpLibrary, showLibrary, showStand } from "./library.js";
import { makeWayForPlaying, showProblem, showSaved } from "./messages.js";
import { setUpSettings, showSettings } from "./settings.js";
import { Sheet } from "./sheet.js";
import { showPiece, showStatus } from "./status.js";
import { openTakes, setUpTakes } from "./takes.js";
import { Transport } from "./transport.js";

const OFFLINE = { state: "offline", bar: null, quarter: null };
const now = { state: {}, position: OFFLINE };
const sheet = new Sheet();
const engraving = new Engraving(sheet, refreshStatus);
const transport = new Transport(sheet, now, refreshStatus);

function refreshStatus() {
  showStatus(now, sheet.places?.bars, transport.picking);
}

function onState(state) {
  const before = now.state;
  now.state = state;
  if (state.piece?.id !== before.piece?.id || !before.type) (state.piece ? showStand : showLibrary)();
  if (state.notice !== (before.notice ?? "")) showProblem(state.notice);
  if (before.type && state.last_take?.name !== before.last_take?.name) {
    showSaved(state.last_take ? `Take saved. ${state.last_take.summary.split("\n")[0]}` : "");
  }
  showPiece(state);
  showSettings(state);
  refreshStatus();
  sheet.setLoop(state.loop);
  engraving.setPiece(state.piece);
}

function onPosition(position) {
  if (position.state === "playing") makeWayForPlaying();
  if (position.state === "playing" && now.position.state !== "playing") keepAwake();
  now.position = position;
  sheet.setPosition(position);
  transport.settle();
  refreshStatus();
}

function onConnection(isOpen) {
  byId("offline").hidden = isOpen;
  if (isOpen) engraving.forget();
  else onPosition(OFFLINE);
}

/** Both hands are busy, so the screen must not go to sleep. Not every browser allows this. */
let wakeLock = null;
async function keepAwake() {
  if (!wakeLock || wakeLock.released) wakeLock = await navigator.wakeLock?.request().catch(() => null);
}

setUpLibrary();
setUpSettings(() => engraving.refresh());
setUpTakes();
setUpKeys(transport, sheet, now);
byId("show-report").onclick = () => {
  showSaved("");
  openTakes(now.state.last_take.name);
};
for (const dialog of document.querySelectorAll("dialog")) {
  dialog.addEventListener("close", () => byId("messages").append(byId("problem")));
}
listen({ state: onState, position: onPosition, connection: onConnection });
