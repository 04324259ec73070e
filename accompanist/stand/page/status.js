// The words around the music: the piece, what the accompanist is doing, and what to do next.

import { beatSign } from "./beat.js";
import { byId, sentence, setPressed, setText } from "./dom.js";
import { barsName, pitchName, shiftName, titleParts } from "./wording.js";

const STATE_NAMES = { idle: "One moment", counting: "Counting in" };
const HINTS = {
  counting: "Come in after the count.",
  waiting: "Take your time. Go on from here, or from anywhere.",
  searching: "Keep playing, and it will find your place.",
  paused: "Paused. Your playing is not followed.",
  finished: "Saving the take.",
};
const MANY_STRAYS = 3;

export function showPiece({ piece, settings, route, demo, notice }) {
  const shift = settings.transpose ? `, ${shiftName(settings.transpose, "up", "down")}` : "";
  document.title = piece ? `${piece.title} · accompanist` : "accompanist";
  const [work, title] = titleParts(piece?.title ?? "");
  setText(byId("title"), title);
  setText(byId("part"), piece ? `You play ${piece.part}${shift}${work && ` · ${work}`}` : "");
  setText(byId("route"), demo ? "A demo is playing." : describeRoute(route, notice));
  byId("tempo-unit").replaceChildren(beatSign(piece?.tempo_unit ?? 1));
  byId("show-stand").hidden = !piece;
  byId("tuner").hidden = !route?.microphone;
}

const inputOf = (route) => route?.keyboard ?? route?.microphone;

function describeRoute(route, notice) {
  if (!route) return notice ? "No ports are open." : "Looking for your keyboard…";
  if (!inputOf(route)) return "No keyboard is connected. You can still listen, or tap the space bar.";
  return `Listening to ${inputOf(route)}, playing on ${route.output ?? route.sound ?? "nothing"}.`;
}

export function showStatus({ state, position }, bars, picking) {
  const name = position.state;
  const beats = Math.round(position.tempo / state.piece?.tempo_unit);
  document.body.dataset.state = name;
  setText(
    byId("state"),
    name === "idle" && state.notice ? "Not ready" : (STATE_NAMES[name] ?? sentence(name)),
  );
  setText(byId("tempo-value"), beats ? String(beats) : "–");
  setText(byId("hint"), hint(state, position, bars, picking));
  setText(byId("pause"), position.awaits_cue ? "Start" : name === "paused" ? "Go on" : "Pause");
  setText(byId("demo"), state.demo ? "End the demo" : "Demo");
  byId("tap").hidden = !state.tapping;
  byId("use-computer").hidden = !state.route?.doubtful || name === "playing";
  setPressed(byId("loop"), Boolean(state.loop || picking));
  showHeard(state, position);
  if (document.activeElement !== byId("place")) byId("place").value = bars?.[position.bar]?.number ?? "";
}

/** A key that fits nowhere is named, so that the player can see that it arrived. */
function showHeard(state, { strays, last_key: key }) {
  setText(byId("heard"), strays && !state.tapping && !state.route?.microphone ? pitchName(key) : "");
}

function hint(state, position, bars, picking) {
  if (picking) return `Choose the loop's ${picking.length ? "last" : "first"} bar.`;
  if (state.demo) return "A simulated soloist, who hurries, lingers and slips.";
  if (state.playback)
    return state.playback.take ? "Your take, as you played it." : loopHint(state, bars) || "As written.";
  if (position.state === "idle")
    return state.notice ? "Check the ports in Settings, or press Top to try again." : "";
  if (position.awaits_cue)
    return `Press ${state.route?.microphone ? "" : "a key, a pedal or "}Start for the lead-in.`;
  if (position.strays >= MANY_STRAYS && position.state !== "paused")
    return "Your notes are arriving, but do not fit here. Keep playing, or choose your bar.";
  const news = [keyHint(position), loopHint(state, bars)].filter(Boolean).join(" ");
  if (position.state === "waiting" && state.settings.follow === "strict")
    return news || "Waiting for your next note.";
  if (position.state in HINTS && !(news && position.state === "waiting")) return HINTS[position.state];
  if (news || position.state !== "listening") return news;
  if (state.route?.microphone) return "Sing or play when you like, or choose a bar to start from.";
  if (!inputOf(state.route)) return "No keyboard. Tap the space bar, or listen.";
  return state.tapping
    ? "Any key plays your next note."
    : "Play when you like, or choose a bar to start from.";
}

function keyHint({ transposition, gives_way: givesWay }) {
  if (transposition) return `Following you ${shiftName(transposition, "higher", "lower")}.`;
  return givesWay ? "You have both hands." : "";
}

function loopHint({ loop, settings, playback }, bars) {
  const [first, last] = [loop?.first, loop?.last].map((bar) => bars?.[bar]?.number);
  if (!first) return "";
  const goal = playback ? null : settings["speed-up"];
  const rise = settings.speed < goal ? `, faster after each clean pass, up to ${goal}%` : "";
  return `Looping ${barsName(first, last)}${rise}.`;
}
