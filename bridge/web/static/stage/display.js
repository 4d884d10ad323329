// Draws the state: the band of colour, the place, what comes next, and the gear.

import { semitones } from "../semitones.js";
import { $, fill, fit, make, write } from "./dom.js";

const METER_FLOOR_DB = -70;
const TOO_LOUD_DB = -5; // of RMS, so the peaks are at full scale by then
const SOON_S = 4; // about two bars
const NAMED_SECTIONS = 10; // more leave no room for names
const TROUBLES_SHOWN = 3;
const GOES_ON = "It keeps trying. If stagebridge is running, the show goes on and the pedal works.";

// The band's word, its advice, and what stands in place of the show when there is none to be seen.
const BANDS = {
  waiting: ["Waiting", "play when you are ready"],
  following: ["Following", ""],
  unsure: ["Unsure", "the stage holds"],
  lost: ["Lost", "the stage holds"],
  deaf: ["No input", "check the interface"],
  paused: ["Paused", "no cue will fire"],
  panic: ["Panic", "safe state until you resume"],
  idle: ["No show", "", "No show is on", "This page will follow the next one by itself."],
  starting: ["Starting", "", "Getting ready", "It is learning the songs, and opening the gear."],
  stopped: ["Stopped", "", "The show is over", "This page will follow the next one by itself."],
  connecting: ["Connecting", "", "", ""],
  offline: ["No connection", "", "This screen is not live", GOES_ON],
  hung: ["Not answering", "", "No cue is firing", "If this stays, stop stagebridge and start it again."],
  refused: ["Shut out", "", "This link is no longer good", "Scan the new QR code."],
};
const LINK_BANDS = { connecting: "connecting", lost: "offline", hung: "hung", refused: "refused" };
const SOURCES = { pd: "Pd", notes: "notes", keyboard: "keyboard" };

const watcher = new ResizeObserver((boxes) => boxes.forEach(({ target }) => fit(target.firstElementChild)));
for (const box of document.querySelectorAll(".fit")) watcher.observe(box);

export function draw(state) {
  const band = bandOf(state);
  const [word, advice, title = "", text = ""] = BANDS[band];
  const { body } = document;
  body.dataset.band = band;
  body.dataset.role = state.hello.role ?? "";
  body.classList.toggle("has-room", Boolean(state.hello.room));
  body.classList.toggle("on", state.on);
  body.classList.toggle("stale", ["offline", "hung", "refused"].includes(band));
  write($("status"), word);
  write($("advice"), band === "waiting" && !state.at.song ? "" : advice);
  write($("absent-title"), title);
  write($("absent-text"), text);
  write(document.querySelector("title"), `${word} · ${state.show.name ?? "stagebridge"}`);
  const problems = band === "idle" ? state.show.problems : [];
  fill($("problems"), problems, () => problems.map((problem) => make("li", {}, sentence(problem))));
  if (state.on) {
    drawPlace(state, band);
    drawRig(state);
  }
}

function bandOf({ link, show, stopped, paused, panic, source, status }) {
  if (stopped && link !== "refused") return "stopped";
  if (link !== "live") return LINK_BANDS[link];
  if (!show.running) return show.phase;
  if (paused) return panic ? "panic" : "paused";
  return source === "none" ? "deaf" : status;
}

function sentence({ file, line, message: text }) {
  return file ? `${file}${line ? `, line ${line}` : ""}: ${text}` : text;
}

function drawPlace({ at, show, bpm, page }, band) {
  const number = show.songs.findIndex((song) => song.name === at.song);
  const section = at.section ?? (at.song ? "standby" : "song over");
  const after = number < 0 ? undefined : show.songs[number + 1]?.name;
  const next = at.next ?? (at.section ? (after ?? "the end") : "");
  const seconds = band === "following" ? at.next_in : null;
  const count = seconds === null ? "" : seconds > 0 ? `${Math.ceil(seconds)}` : "now";
  const unit = seconds > 0 ? " s" : "";

  write($("count"), number < 0 ? "" : `song ${number + 1} of ${show.songs.length}`);
  write($("key"), semitones(at.found_transpose));
  write($("page"), page ? `page ${page}` : "");
  const tempo = bpm && Math.round(bpm);
  fill($("tempo"), tempo, () => (tempo ? [make("b", {}, `${tempo}`), " bpm"] : []));
  $("section").classList.toggle("standby", !at.section);
  fill($("countdown"), count, () => (unit ? [make("small", {}, "in "), count, make("small", {}, unit)] : [count]));
  $("coming").classList.toggle("nothing", !at.song);
  $("countdown").classList.toggle("soon", seconds !== null && seconds <= SOON_S);
  write($("strip-song"), at.song ?? "");
  write($("strip-section"), section);
  write($("strip-next"), at.song ? `next: ${next}${count && `, ${unit && "in "}${count}${unit}`}` : "");
  drawMap(show.songs[number]?.sections ?? [], at);
  for (const [id, text] of Object.entries({ song: at.song ?? show.name, section, next })) {
    // Not now: half way through a message, the boxes have sizes that are never shown.
    if (write($(id), text)) requestAnimationFrame(() => fit($(id)));
  }
}

function drawMap(sections, at) {
  const here = sections.indexOf(at.section);
  const part = (name, number) => {
    const className = number === here ? "here" : number < here ? "past" : "";
    return make("li", { className }, make("i"), make("span", {}, name));
  };
  fill($("map"), [sections, here], () => sections.map(part));
  $("map").classList.toggle("crowded", sections.length > NAMED_SECTIONS);
  for (const id of ["map", "strip"]) $(id).style.setProperty("--progress", at.progress);
  $("map").setAttribute("aria-valuenow", Math.round(at.progress * 100));
}

function drawRig({ at, show, source, down, warning }) {
  const level = source === "none" ? -100 : at.level;
  $("level").style.setProperty("--level", Math.max(0, 1 - level / METER_FLOOR_DB));
  $("level").setAttribute("aria-valuenow", Math.round(level));
  $("level").classList.toggle("loud", level > TOO_LOUD_DB);
  write($("decibels"), level <= METER_FLOOR_DB ? "silent" : `${Math.round(level)} dB`);

  const input = show.keyboard ? "keyboard" : (SOURCES[source] ?? "Pd");
  const names = new Set([input, ...(show.pedal ? ["pedal"] : []), ...show.devices, ...down.keys()]);
  const lights = [...names].map((name) => [name, !down.has(name) && (name !== input || source !== "none")]);
  const light = ([name, ok]) =>
    make("li", { className: ok ? "" : "down" }, name, make("span", { className: "unseen" }, ok ? " works" : " is down"));
  fill($("lights"), lights, () => lights.map(light));

  const troubles = [...(warning ? [warning] : []), ...[...down].map(([name, message]) => `${name}: ${message}`)];
  fill($("troubles"), troubles, () => troubles.slice(0, TROUBLES_SHOWN).map((text) => make("li", {}, text)));
}
