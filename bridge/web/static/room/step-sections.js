// Step 2: the take's sections, to play, move, split, name and tap in.

import { link } from "../link.js";
import { button, h, iconButton, problems } from "./dom.js";
import { select, textInput } from "./fields.js";
import { pedalOffer } from "./pedal-form.js";
import { heading, isPedalKey, noSongs, onward, songChoice } from "./parts.js";
import { player } from "./player.js";
import { proposalTools } from "./proposals.js";
import { ask, change, complain, edit, remove, store } from "./store.js";
import { place, slider, timeAt, transport, waveOf, waveform } from "./waveform.js";
import { clock, fileName, hueOf } from "./words.js";

const SHORTEST_S = 0.25; // as the server has it
const NUDGES_S = { ArrowLeft: -0.05, ArrowDown: -0.05, ArrowRight: 0.05, ArrowUp: 0.05, PageDown: -1, PageUp: 1 };
const SETTLE_MS = 500; // a run of key presses is one edit
const SLIP_PX = 3;
const PEDAL_SILENT_MS = 2000;
const USUAL_NAMES = ["intro", "verse", "pre-chorus", "chorus", "bridge", "solo", "outro"];

let chosen = { song: null, take: 0 };
let moving = null; // {n, time}: a start that is ahead of the file
let settleTimer = 0;
let refused = null; // {id, messages}
let carried = {}; // {key, marks or messages}: of a take that has no labels
let pedalAt = -Infinity;

const takeNumber = () => (chosen.song === store.song.name ? Math.min(chosen.take, store.song.takes.length - 1) : 0);
const take = () => store.song?.takes[takeNumber()];
const here = () => ({ song: store.number, take: takeNumber() });

// Of the mark in that place when the edit's turn comes, as the edit before may rename it.
function at(n, values = {}) {
  const where = here();
  return () => ({
    ...where,
    section: store.state.songs[where.song]?.takes[where.take]?.marks[n]?.section ?? "",
    ...values,
  });
}

function mark() {
  if (!take()?.file || takeNumber() > 0 || store.state.locked) return;
  change(player.playing ? "tap_mark" : "add_mark", { ...here(), time: player.timeIn(take().file) });
}

link.on("room-tap", () => player.playing && mark());
link.on("room-pedal", () => {
  const known = performance.now() - pedalAt < PEDAL_SILENT_MS;
  pedalAt = performance.now();
  if (!known) store.draw();
});

export function key(event) {
  if (!take()?.file || event.target.matches("input, select")) return;
  if (event.key.toLowerCase() === "m" || (player.playing && isPedalKey(event))) event.repeat || mark();
  else if (event.key === " " && !event.target.matches("button, a")) player.toggle(take().file);
  else return;
  event.preventDefault();
}

export function view() {
  const top = heading("Mark the sections", "Each section starts on its first note. That is where its cue will fire.");
  if (!store.song) return [top, noSongs()];
  const { file, marks: own = [], problems: mistakes = store.song.problems } = take() ?? {};
  const first = takeNumber() === 0;
  const { marks = [], messages = [] } = first || own.length || !file ? { marks: own } : carriedTo(file);
  const starts = marks.map(({ start }, n) => (moving?.n === n ? moving.time : start));
  const endOf = (n) => (marks[n].end === marks[n + 1]?.start ? starts[n + 1] : marks[n].end);
  const regions = marks.map(({ section }, n) => ({
    name: section,
    start: starts[n],
    end: endOf(n),
    hue: hueOf(store.song, section),
  }));
  const split = button(player.playing ? "Mark" : "Split here", mark, {
    id: "mark",
    symbol: "flag",
    "aria-keyshortcuts": "M",
  });
  return [
    top,
    h("div.bar", {}, songChoice(), store.song.takes.length > 1 && takeChoice()),
    problems([...mistakes, ...messages]),
    file &&
      h(
        "section.panel.stack",
        {},
        waveform(file, regions, () => (own.length ? regions.map(handle) : [])),
        transport(file, first && split),
        advice(first, own),
      ),
    own.length > 0 &&
      h(
        "ol.marks",
        {},
        regions.map((region, n) => row(file, region, n)),
      ),
    h("div.bar", {}, h("div.tools", {}, first && file && proposalTools(file, marks)), onward("cues", "Give them cues")),
    h(
      "datalist",
      { id: "section-names" },
      USUAL_NAMES.map((value) => h("option", { value })),
    ),
  ];
}

function carriedTo(file) {
  const key = `${store.state.revision} ${store.song.name} ${file}`;
  if (carried.key !== key) {
    const asked = (carried = { key });
    ask(`/room/carried?${new URLSearchParams({ song: store.song.name, file })}`)
      .then(
        (marks) => (asked.marks = marks),
        ({ messages }) => (asked.messages = messages),
      )
      .then(store.draw);
  }
  return carried;
}

function takeChoice() {
  function onchange({ target }) {
    chosen = { song: store.song.name, take: Number(target.value) };
    store.draw();
  }
  const choices = store.song.takes.map(({ name }, n) => [String(n), `Take ${n + 1}: ${fileName(name)}`]);
  return select(choices, String(takeNumber()), { id: "take", class: "free", "aria-label": "Take", onchange });
}

function advice(first, marks) {
  if (!first && !marks.length) {
    const lining = carried.marks || carried.messages ? "" : " Lining them up…";
    return h("p.dim", {}, `This take needs no marks. It gets its sections from the first.${lining}`);
  }
  const pedal = performance.now() - pedalAt < PEDAL_SILENT_MS || store.state.pedals.some(({ value }) => value.key);
  const tap = pedal ? "tap the pedal or press M" : "press M";
  return h(
    "p.dim.advice",
    {},
    "Drag a start to move it. ",
    first && `While it plays, ${tap} as each section starts. `,
    first && pedalOffer(),
  );
}

function moveTo(n, time) {
  const { marks, file } = take();
  const low = n ? marks[n - 1].start + SHORTEST_S : 0;
  const high = Math.min(marks[n + 1]?.start ?? Infinity, marks[n].end ?? Infinity, waveOf(file).seconds) - SHORTEST_S;
  moving = { n, time: Math.max(low, Math.min(time, high)), saved: false };
  store.holding = true;
  store.draw();
}

export async function settle() {
  clearTimeout(settleTimer);
  const move = moving;
  if (!move || move.saved) return;
  move.saved = true;
  store.holding = false;
  await change("move_mark", at(move.n, { time: move.time }));
  if (moving === move) moving = null;
  store.draw();
}

let grab = null; // {x, offset}
function handle({ name, start, hue }, n) {
  const events = {
    onpointerdown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      grab = { x: event.clientX, offset: start - timeAt(event) };
    },
    onpointermove(event) {
      if (grab && (moving || Math.abs(event.clientX - grab.x) > SLIP_PX)) moveTo(n, timeAt(event) + grab.offset);
    },
    onlostpointercapture() {
      grab = null;
      if (moving) settle();
      else player.seek(take().file, start);
    },
    onkeydown(event) {
      if (event.key === "Enter") return player.play(take().file, start);
      if (!(event.key in NUDGES_S) || event.defaultPrevented) return;
      event.preventDefault();
      moveTo(n, start + NUDGES_S[event.key] * (event.shiftKey ? 10 : 1));
      clearTimeout(settleTimer);
      settleTimer = setTimeout(settle, SETTLE_MS);
    },
    onblur: () => grab || settle(),
  };
  const live = store.state.locked ? { "aria-disabled": true } : events;
  return h("div.handle", {
    style: { left: place(start), "--hue": hue },
    ...slider(`Start of ${name}`, start),
    ...live,
  });
}

function row(file, { name, start, hue }, n) {
  const id = `section-name-${n}`;
  async function onchange({ target }) {
    const typed = (target.given.value = target.value);
    refused = null;
    await edit("name_mark", at(n, { name: typed })).catch((error) => {
      if (error.isConflict || !error.messages) return complain(error);
      refused = { id, messages: error.messages, revision: store.state.revision, song: store.number };
      store.draw();
    });
  }
  const isRefused = refused?.id === id && refused.revision === store.state.revision && refused.song === store.number;
  const properties = {
    id,
    onchange,
    list: "section-names",
    "aria-label": `Name of section ${n + 1}`,
    "aria-invalid": isRefused || null,
  };
  return h(
    "li",
    { style: { "--hue": hue } },
    iconButton("play", `Play ${name}`, () => player.play(file, start), { look: "quiet free", disabled: !file }),
    textInput(name, { ...properties, onfocus: ({ target }) => target.select() }),
    h("span.time", {}, clock(start, 1)),
    iconButton("cross", `Remove ${name}`, () => remove("remove_mark", at(n), `"${name}"`)),
    isRefused && problems(refused.messages, { role: "alert" }),
  );
}
