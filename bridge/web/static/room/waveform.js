// A recording's outline with its sections on it, the playhead, and the buttons that play and zoom.

import { link } from "../link.js";
import { button, h, iconButton, problems } from "./dom.js";
import { player } from "./player.js";
import { ask, store } from "./store.js";
import { clock } from "./words.js";

const POINTS = 1000; // across the window
const MOST_ZOOM = 16;
const TICKS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const TICK_PX = 90;
const SEEK_KEYS = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: -1e6 };

let shown = { file: null };
let zoom = 1;

link.on("hello", () => shown.messages && (shown = { file: null })); // it is asked for again

// {seconds, peaks} once it has come.
export function waveOf(file) {
  if (shown.file !== file) {
    const wave = (shown = { file, paths: {} });
    zoom = 1;
    player.pause();
    ask(`/room/waveform?file=${encodeURIComponent(file)}`)
      .then(
        (answer) => Object.assign(wave, answer),
        ({ messages }) => Object.assign(wave, { messages }),
      )
      .then(store.draw);
  }
  return shown;
}

export const place = (seconds) => `${(100 * Math.min(seconds / shown.seconds, 1)).toFixed(4)}%`;

export function timeAt({ clientX }) {
  const { left, width } = document.getElementById("wave").getBoundingClientRect();
  return Math.min(Math.max((clientX - left) / width, 0), 1) * shown.seconds;
}

// `regions` are {name, start, end, hue}. `handles()` gives the elements that lie on top.
export function waveform(file, regions, handles = () => []) {
  const wave = waveOf(file);
  if (!wave.peaks) return h("div.wave-window.empty", {}, problems(wave.messages ?? []) || "Reading the recording…");
  const region = ({ name, start, end, hue }) => {
    const style = { left: place(start), width: place((end ?? wave.seconds) - start), "--hue": hue };
    return h("div.region", { style }, h("span", {}, name));
  };
  const outline = h("path", { d: (wave.paths[zoom] ??= pathOf(wave.peaks, POINTS * zoom)) });
  const onclick = (event) => event.target.closest(".handle") || player.seek(file, timeAt(event));
  return h(
    "div.wave-window",
    { tabindex: -1 },
    h(
      "div.wave",
      { id: "wave", style: { width: `${100 * zoom}%` }, onclick },
      h("div", {}, regions.map(region)),
      h("svg", { viewBox: "0 -104 1000 208", preserveAspectRatio: "none", "aria-hidden": true }, outline),
      h("div.ruler", { "aria-hidden": true }, ticks(wave.seconds)),
      playhead(file, wave.seconds),
      h("div", {}, handles()),
    ),
  );
}

export function transport(file, ...tools) {
  const { seconds } = waveOf(file);
  const [symbol, text] = player.playing ? ["pause", "Pause"] : ["play", "Play"];
  return h(
    "div.transport",
    {},
    button(text, () => player.toggle(file), { id: "play", look: "free", symbol, disabled: !seconds }),
    tools,
    h("p.time", {}, h("b", { id: "time" }, clock(player.timeIn(file), 1)), ` / ${clock(seconds ?? 0)}`),
    h(
      "div.zoom",
      {},
      iconButton("minus", "Zoom out", () => zoomBy(file, 0.5), { look: "free", "aria-disabled": zoom === 1 }),
      iconButton("plus", "Zoom in", () => zoomBy(file, 2), { look: "free", "aria-disabled": zoom === MOST_ZOOM }),
    ),
  );
}

function playhead(file, seconds) {
  const time = player.timeIn(file);
  function onkeydown(event) {
    if (!(event.key in SEEK_KEYS) || event.defaultPrevented) return;
    event.preventDefault();
    player.seek(file, Math.min(player.timeIn(file) + SEEK_KEYS[event.key] * (event.shiftKey ? 0.1 : 1), seconds));
    keepInSight(0.5);
  }
  return h("div.playhead", { id: "playhead", style: { left: place(time) }, onkeydown, ...slider("Playhead", time) });
}

export const slider = (label, time) => ({
  role: "slider",
  tabindex: 0,
  "aria-label": label,
  "aria-valuemin": 0,
  "aria-valuemax": shown.seconds.toFixed(2),
  "aria-valuenow": time.toFixed(2),
  "aria-valuetext": clock(time, 1),
});

function zoomBy(file, factor) {
  zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
  store.draw();
  keepInSight(0.5, true);
}

function keepInSight(share, always = false) {
  const [head, box] = [document.getElementById("playhead"), document.querySelector(".wave-window")];
  const x = head ? head.offsetLeft - box.scrollLeft : 0;
  if (head && (always || x < 0 || x > box.clientWidth)) box.scrollLeft = head.offsetLeft - share * box.clientWidth;
}

player.onTime = (time) => {
  const head = document.getElementById("playhead");
  if (!head) return;
  head.style.left = place(player.timeIn(shown.file));
  document.getElementById("time").textContent = clock(player.timeIn(shown.file), 1);
  if (time && !store.holding) keepInSight(0.05);
};

function ticks(seconds) {
  const step = TICKS_S.find((tick) => (tick / seconds) * innerWidth * zoom >= TICK_PX) ?? TICKS_S.at(-1);
  const tick = (_, n) => h("span", { style: { left: place(n * step) } }, clock(n * step));
  return Array.from({ length: Math.ceil(seconds / step - 0.5) }, tick);
}

function pathOf(peaks, wanted) {
  const points = Math.min(wanted, peaks.length);
  const edge = (n) => Math.floor((n * peaks.length) / points);
  const heights = Array.from({ length: points }, (_, n) => Math.max(1, ...peaks.slice(edge(n), edge(n + 1))));
  const side = (sign) => heights.map((height, n) => `${((1000 * (n + 0.5)) / points).toFixed(2)} ${sign * height}`);
  return `M${[...side(1), ...side(-1).reverse()].join(" ")}z`;
}
