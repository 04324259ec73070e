// The words around the music: the piece, what the accompanist is doing, and what to do next.

import { byId, sentence, setText } from "./dom.js";

const STATE_NAMES = { idle: "One moment", counting: "Counting in" };
const HINTS = {
  counting: "Come in after the count.",
  waiting: "Take your time. Go on from here, or from anywhere.",
  searching: "Keep playing, and it will find your place.",
  paused: "Paused. Your playing is not followed.",
  finished: "Saving the take.",
};

export function showPiece({ piece, settings, route, demo }) {
  const { transpose } = settings;
  const shift = transpose ? `, ${Math.abs(transpose)} semitone${Math.abs(transpose) > 1 ? "s" : ""}` : "";
  const direction = transpose ? (transpose > 0 ? " up" : " down") : "";
  document.title = piece ? `${piece.title} · accompanist` : "accompanist";
  setText(byId("title"), piece?.title ?? "");
  setText(byId("part"), piece ? `You play ${piece.part}${shift}${direction}` : "");
  setText(byId("route"), demo ? "A demo is playing." : describeRoute(route));
  byId("show-stand").hidden = !piece;
}

function describeRoute(route) {
  if (!route) return "No ports are open.";
  if (!route.keyboard) return "No keyboard is connected. You can still watch a demo, or tap the space bar.";
  return `Listening to ${route.keyboard}, playing on ${route.output ?? route.sound ?? "nothing"}.`;
}

export function showStatus({ state, position }, bars, picking) {
  const name = position.state;
  document.body.dataset.state = name;
  setText(
    byId("state"),
    name === "idle" && state.notice ? "Not ready" : (STATE_NAMES[name] ?? sentence(name)),
  );
  setText(byId("tempo-value"), position.tempo ? String(Math.round(position.tempo)) : "–");
  setText(byId("hint"), hint(state, position, bars, picking));
  setText(byId("pause"), position.awaits_cue ? "Start" : name === "paused" ? "Go on" : "Pause");
  setText(byId("demo"), state.demo ? "End the demo" : "Demo");
  byId("tap").hidden = !state.tapping;
  byId("loop").setAttribute("aria-pressed", Boolean(state.loop || picking));
  if (document.activeElement !== byId("place")) byId("place").value = bars?.[position.bar]?.number ?? "";
}

function hint(state, position, bars, picking) {
  if (picking) return `Choose the loop's ${picking.length ? "last" : "first"} bar.`;
  if (state.demo) return "A simulated soloist, who hurries, lingers and slips.";
  if (position.state === "idle")
    return state.notice ? "Check the ports in Settings, or press Top to try again." : "";
  if (position.awaits_cue) return "Press a key, a pedal or Start for the lead-in.";
  if (HINTS[position.state]) return HINTS[position.state];
  const [first, last] = [state.loop?.first, state.loop?.last].map((bar) => bars?.[bar]?.number);
  if (first) return first === last ? `Looping bar ${first}.` : `Looping bars ${first} to ${last}.`;
  if (position.state !== "listening") return "";
  if (!state.route?.keyboard) return "No keyboard. Tap the space bar, or watch a demo.";
  return state.tapping
    ? "Any key plays your next note."
    : "Play when you like, or choose a bar to start from.";
}
