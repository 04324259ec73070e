// Listening to the piece or to a take. The daemon moves the cursor; this page may make the sound.

import { bytesOf, inTurn, pathOf } from "./api.js";
import { byId, onChoice, setChosen, setPressed, setText } from "./dom.js";
import { working } from "./messages.js";
import { prefer, preferences } from "./preferences.js";
import { Synth } from "./synth.js";

const LOCAL_NAMES = ["127.0.0.1", "localhost", "[::1]"];

export class Listener {
  #now;
  #synth = new Synth();
  #sounding = null; // the id of the playback that this page sounds
  #isConfirmed = false; // by the daemon's news
  #parts = "both";
  #recording = null; // of the last take heard that has one

  constructor(now) {
    this.#now = now;
    byId("listen").onclick = () => (now.state.playback ? this.#stop() : this.#start({}));
    onChoice(byId("heard-parts"), (parts) => {
      this.#parts = parts;
      this.goOn();
    });
    byId("speaker").onclick = () => {
      prefer("speaker", now.state.playback.speaker === "browser" ? "instrument" : "browser");
      this.goOn();
    };
    addEventListener("pagehide", () => {
      if (this.#sounding) fetch("/api/playback", { method: "DELETE", keepalive: true });
    });
  }

  /** A singer hears their own voice, which only the browser can play. */
  async hearTake(take) {
    if (take.recorded && this.#recording?.name !== take.name) {
      this.#synth.wake();
      const decoded = bytesOf(`${pathOf(take)}/take.wav`).then((bytes) => this.#synth.decode(bytes));
      const sound = await working("Making the sound…", decoded);
      if (!sound) return false;
      this.#recording = { name: take.name, sound };
    }
    return this.#start({ take: take.name });
  }

  seek(bar) {
    this.#start({ take: this.#now.state.playback.take, bar });
  }

  /** From the bar in hand, with the choices as they now are. */
  goOn() {
    if (this.#now.state.playback) this.seek(this.#now.position.bar);
  }

  show() {
    const { playback } = this.#now.state;
    // News of an older playback may still be on its way when a new one has begun.
    if (playback?.id === this.#sounding) this.#isConfirmed = true;
    else if (this.#isConfirmed || playback?.id > this.#sounding) this.silence();
    document.body.classList.toggle("playing-back", Boolean(playback));
    setText(byId("listen"), playback ? "Stop" : "Listen");
    byId("listen").classList.toggle("primary", Boolean(playback));
    setChosen(byId("heard-parts"), playback?.parts);
    setPressed(byId("speaker"), playback?.speaker === "browser");
  }

  silence() {
    this.#synth.stop();
    this.#sounding = null;
    this.#isConfirmed = false;
  }

  /** A tablet sounds by itself, as does a computer with nothing else to play on. */
  get #speaker() {
    const { route } = this.#now.state;
    if (!route?.output && !route?.sound) return "browser";
    if (preferences.speaker !== "auto") return preferences.speaker;
    return LOCAL_NAMES.includes(location.hostname) ? "instrument" : "browser";
  }

  async #start(wish) {
    const sound =
      wish.take && wish.take === this.#recording?.name && this.#parts === "both" && this.#recording.sound;
    const speaker = sound ? "browser" : this.#speaker;
    const body = { ...wish, parts: this.#parts, speaker };
    const begin = async () => {
      if (speaker === "browser") await this.#synth.wake(); // allowed only in answer to a touch or a key
      return inTurn("POST", "/api/playback", body);
    };
    const answer = await working("Getting the music ready…", begin());
    if (!answer) return false;
    this.silence();
    if (answer.notes) {
      this.#sounding = answer.id;
      if (sound) this.#synth.playRecording(sound, answer);
      else this.#synth.play(answer);
      this.show();
    }
    return true;
  }

  #stop() {
    this.silence();
    working("One moment…", inTurn("DELETE", "/api/playback"));
  }
}
