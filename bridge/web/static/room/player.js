// Plays one take at a time.

import { store, tell } from "./store.js";

const audio = new Audio();
let loaded = null;

export const player = {
  onTime: () => {},

  get playing() {
    return !audio.paused;
  },

  timeIn: (file) => (file === loaded ? audio.currentTime : 0),

  seek(file, seconds) {
    if (file !== loaded) audio.src = `/room/sound?file=${encodeURIComponent((loaded = file))}`;
    audio.currentTime = Math.max(seconds, 0);
    store.draw();
  },

  play(file, seconds = file === loaded && audio.ended ? 0 : this.timeIn(file)) {
    this.seek(file, seconds);
    audio.play().catch(({ name }) => name === "AbortError" || tell(["This browser cannot play the take."]));
  },

  pause: () => audio.pause(),

  toggle(file) {
    if (this.playing) this.pause();
    else this.play(file);
  },
};

let frame = 0;
function follow() {
  cancelAnimationFrame(frame);
  player.onTime(audio.currentTime);
  if (player.playing) frame = requestAnimationFrame(follow);
}

audio.onplay = audio.onpause = () => {
  store.draw();
  follow();
};
