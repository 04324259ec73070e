// A small instrument in the browser: a struck tone, a held one, and drums. It needs no samples.

const DRUMS = -1;
const AHEAD_SECONDS = 1.5; // a hidden tab's timers fire only once a second
const REFILL_MILLISECONDS = 250;
const MOST_WAKING_MILLISECONDS = 3000;
const RELEASE_SECONDS = 0.05; // the damper's time constant
const STRUCK = [0, 1, 0.55, 0.32, 0.22, 0.16, 0.09, 0.06, 0.02, 0.035, 0.025, 0.015, 0.01];
const HELD = [0, 1, 0.4, 0.33, 0.16, 0.12, 0.06, 0.04, 0.02];

/** By General MIDI's families: pianos, tuned percussion, guitars and basses, and the plucked strings. */
const diesAway = (program) => program < 16 || (program >= 24 && program < 40) || [45, 46].includes(program);

export class Synth {
  #context = null;
  #tones;
  #noise;
  #out = null;
  #timer;

  /** Resolves once its clock runs. Some devices take a second to start, and would stay that far behind. */
  async wake() {
    // Or an iPad's mute switch would silence it.
    if (navigator.audioSession) navigator.audioSession.type = "playback";
    if (!this.#context) {
      const context = (this.#context = new AudioContext());
      this.#tones = [STRUCK, HELD].map((imag) => new PeriodicWave(context, { imag }));
      this.#noise = new AudioBuffer({ length: context.sampleRate, sampleRate: context.sampleRate });
      this.#noise.copyToChannel(
        new Float32Array(context.sampleRate).map(() => 2 * Math.random() - 1),
        0,
      );
    }
    const { state, currentTime } = this.#context;
    if (state === "running" && currentTime > 0) return;
    this.#context.resume();
    const limit = performance.now() + MOST_WAKING_MILLISECONDS;
    while (this.#context.currentTime === currentTime && performance.now() < limit)
      await new Promise((resolve) => setTimeout(resolve, 10));
  }

  /** `notes` are in time order; the first instant is `delay` seconds from now. */
  play({ notes, seconds, loops, delay }) {
    const context = this.#context;
    const limiter = new DynamicsCompressorNode(context, { threshold: -12, knee: 6, ratio: 12 });
    this.#out = new GainNode(context, { gain: 0.3 });
    this.#out.connect(limiter).connect(context.destination);
    const origin = context.currentTime + delay - (context.outputLatency ?? 0);
    let next = 0;
    const refill = () => {
      for (; notes.length && (loops || next < notes.length); next++) {
        const [at, length, ...sound] = notes[next % notes.length];
        const start = origin + Math.floor(next / notes.length) * seconds + at;
        if (start > context.currentTime + AHEAD_SECONDS) break;
        if (start + length > context.currentTime)
          this.#strike(Math.max(start, context.currentTime), length, ...sound);
      }
    };
    this.#timer = setInterval(refill, REFILL_MILLISECONDS);
    refill();
  }

  decode(bytes) {
    return this.#context.decodeAudioData(bytes);
  }

  playRecording(buffer, { delay, skipped }) {
    const context = this.#context;
    const source = new AudioBufferSourceNode(context, { buffer });
    this.#out = new GainNode(context);
    source.connect(this.#out).connect(context.destination);
    source.start(context.currentTime + Math.max(0, delay - (context.outputLatency ?? 0)), skipped);
  }

  stop() {
    const out = this.#out;
    if (!out) return;
    clearInterval(this.#timer);
    out.gain.setTargetAtTime(0, this.#context.currentTime, RELEASE_SECONDS);
    setTimeout(() => out.disconnect(), 8000 * RELEASE_SECONDS);
    this.#out = null;
  }

  #strike(start, length, pitch, velocity, program) {
    const envelope = new GainNode(this.#context, { gain: 0 });
    const filter = new BiquadFilterNode(this.#context, { Q: 0 });
    const level = (velocity / 127) ** 1.6;
    const voice = { start, pitch, level, gain: envelope.gain, filter };
    const source = program === DRUMS ? this.#drum(voice) : this.#tone(voice, diesAway(program));
    const end = start + (program === DRUMS ? 0.4 : Math.max(length, 0.04));
    envelope.gain.setTargetAtTime(0, end, RELEASE_SECONDS);
    source.connect(filter).connect(envelope).connect(this.#out);
    source.start(start);
    source.stop(end + 8 * RELEASE_SECONDS);
  }

  /** A string is brighter when struck hard, dulls as it rings, and rings longer in the bass. */
  #tone({ start, pitch, level, gain, filter }, isStruck) {
    const frequency = 440 * 2 ** ((pitch - 69) / 12);
    const ringing = 1.1 * 2 ** ((60 - pitch) / 24);
    const audible = (hertz) => Math.min(hertz, 0.45 * this.#context.sampleRate);
    filter.frequency.value = audible(frequency * (3 + 8 * level) + 600);
    gain.setTargetAtTime(isStruck ? level : 0.55 * level, start, isStruck ? 0.002 : 0.02);
    if (isStruck) {
      gain.setTargetAtTime(0, start + 0.02, ringing);
      filter.frequency.setTargetAtTime(audible(1.5 * frequency + 250), start, 0.5 * ringing);
    }
    return new OscillatorNode(this.#context, { frequency, periodicWave: this.#tones[isStruck ? 0 : 1] });
  }

  /** Noise: low for the bass drum, in the middle for snares and toms, and high for cymbals. */
  #drum({ start, pitch, level, gain, filter }) {
    const isCymbal = [42, 44, 46, 49, 51, 52, 53, 54, 55, 57, 59, 69, 70].includes(pitch);
    const [type, hertz, loudness] =
      pitch <= 36 ? ["lowpass", 110, 9] : isCymbal ? ["highpass", 7000, 0.4] : ["bandpass", 1800, 1];
    filter.type = type;
    filter.frequency.value = hertz;
    filter.Q.value = 1;
    gain.setValueAtTime(level * loudness, start);
    gain.setTargetAtTime(0, start, 0.05);
    return new AudioBufferSourceNode(this.#context, { buffer: this.#noise });
  }
}
