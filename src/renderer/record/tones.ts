const NOTE_S = 0.16;
const IDLE_AFTER_MS = 3000;

/** The notes of each tone, in hertz. */
const TONES = { cue: [660, 880], alarm: [440, 330, 440, 330] };

let audio: AudioContext | undefined;
let idle: ReturnType<typeof setTimeout> | undefined;

/** For someone who is not looking at the screen. */
export function playTone(tone: keyof typeof TONES): void {
  audio ??= new AudioContext();
  void audio.resume();
  // Left running, it would mix silence for the whole trial.
  clearTimeout(idle);
  idle = setTimeout(() => void audio?.suspend(), IDLE_AFTER_MS);
  for (const [i, frequency] of TONES[tone].entries()) {
    const startS = audio.currentTime + i * NOTE_S;
    const [note, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0 })];
    volume.gain.setValueAtTime(0.25, startS).exponentialRampToValueAtTime(0.01, startS + NOTE_S);
    note.connect(volume).connect(audio.destination);
    note.start(startS);
    note.stop(startS + NOTE_S);
  }
}
