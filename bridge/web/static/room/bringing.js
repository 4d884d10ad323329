// Sound on its way in: files that are dropped or chosen, and a recording in progress.

import { button, h, icon } from "./dom.js";
import { isPedalKey } from "./parts.js";
import { Refusal, answerOf, stopJob, store, tap } from "./store.js";
import { clock } from "./words.js";

export const RECORDINGS = "audio/*,.mid,.midi";
const BARS = 80;
const RANGE_DB = 60;

// Gives the file's path in the show's folder.
export async function upload(file, query = {}) {
  const limit = store.forms.limits["score-of" in query ? "score" : "recording"];
  if (file.size > limit * 2 ** 20) {
    throw new Refusal([`"${file.name}" is over ${limit} MB, the limit. Copy it into the show's folder yourself.`]);
  }
  const request = new XMLHttpRequest(); // fetch cannot tell how far an upload has got
  const show = (share) => {
    store.upload = share === null ? null : { text: `Copying ${file.name}`, share, stop: () => request.abort() };
    store.draw();
  };
  request.open("POST", `/room/upload?${new URLSearchParams({ name: file.name, ...query })}`);
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) => show(loaded / total);
  show(0);
  const how = await new Promise((resolve) => {
    request.onload = request.onerror = request.onabort = ({ type }) => resolve(type);
    request.send(file);
  });
  show(null);
  if (how === "abort") throw new Refusal([]);
  return answerOf(request.status, request.response).file;
}

export async function uploadLabels(file, take) {
  const query = new URLSearchParams({ name: file.name, of: take });
  const answer = await fetch(`/room/labels?${query}`, { method: "POST", body: file }).catch(() => null);
  answerOf(answer?.status, await answer?.json().catch(() => null));
}

export function chooseFiles(text, take, { accept = RECORDINGS, multiple = false, ...properties } = {}) {
  function onchange({ target }) {
    const files = [...target.files];
    target.value = "";
    if (files.length) take(files);
  }
  const input = h("input", { type: "file", hidden: true, accept, multiple, onchange });
  const onclick = ({ currentTarget }) => currentTarget.nextSibling.click();
  return h("span", {}, button(text, onclick, { symbol: "upload", ...properties }), input);
}

let bars = [];
let barsAt = -1;

export function recordingView({ seconds, peak, clipped, heard, taps_s: taps }) {
  if (seconds < barsAt || barsAt < 0) bars = Array(BARS).fill({ level: 0, taps: 0 });
  if (seconds !== barsAt) {
    const level = Math.max(0, 1 + (20 * Math.log10(peak + 1e-9)) / RANGE_DB);
    bars = [...bars.slice(1), { level: Math.min(level, 1), taps: taps.length }];
  }
  barsAt = seconds;
  const bar = ({ level, taps: soFar }, n) =>
    h("i", { class: n && soFar > bars[n - 1].taps ? "tap" : null, style: { "--level": level.toFixed(2) } });
  let advice = "Play the song from start to end. To mark the sections as you go, tap the pedal as each one starts.";
  if (clipped) advice = "The input is clipping. Turn the interface's gain down, and start again.";
  else if (!heard && seconds > 5) advice = "Nothing is heard yet. Check the cable and the volume knob.";
  return h(
    "section.panel.recording",
    {},
    h("h1", {}, seconds > 0 && h("span.lamp"), seconds > 0 ? "Recording" : "Opening the input…"),
    h("p.timer", { role: "timer" }, clock(Math.floor(seconds))),
    h("div.bars", { "aria-hidden": true }, bars.map(bar)),
    h("p", { class: clipped ? "problem" : "dim", role: "status" }, advice),
    h(
      "div.tools",
      {},
      h(
        "button.free",
        { id: "tap", onclick: tap },
        icon("flag"),
        "Mark a section",
        taps.length > 0 && h("span.badge", {}, String(taps.length)),
      ),
      button("Stop and keep", () => stopJob("record"), { id: "stop-recording", look: "primary free", symbol: "stop" }),
    ),
  );
}

export function recordingKey(event) {
  if (event.key.toLowerCase() !== "m" && !isPedalKey(event)) return;
  event.preventDefault();
  if (!event.repeat) tap();
}
