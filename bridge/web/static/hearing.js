// What the daemon hears: the tuner, the chord, the spectrogram, the cost curve, the ranked list and what is not cued.

import { drawCurve, Spectrogram, TOP_COST } from "./hearing-charts.js";
import { semitones } from "./semitones.js";
import { make, write } from "./stage/dom.js";

const TOPIC = "hearing";
const STALE_MS = 1500; // each reading comes at least five times a second
const NEAR_CENTS = 15;
const SILENCES = {
  keyboard: "The show follows a MIDI keyboard, so there is no sound to show.",
  none: "No sound is coming from Pd. With --no-pd, your own patch sends none.",
  idle: "No show is on, so nothing is listening.",
  away: "Nothing is coming from stagebridge.",
};

export function mount(element, link) {
  const part = (tag, className, ...children) => make(tag, { className }, ...children);
  const panel = (name, title, ...children) => part("section", `panel hearing-${name}`, part("h3", "caption", title), ...children);
  const chart = (label) => {
    const canvas = make("canvas");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", label);
    return canvas;
  };
  const [note, advice, chord] = [part("b", "hearing-note"), part("span", "hearing-advice"), part("b", "hearing-name")];
  const needle = part("i", "hearing-needle");
  const dial = part("div", "hearing-dial", part("span", "", "♭"), part("div", "", needle), part("span", "", "♯"));
  const tuner = panel("tuner", "Tuner", part("div", "hearing-reading", note, advice), dial);
  const [sound, curve] = [chart("The last seconds of sound, by note"), chart("How well each place in the song matches")];
  const [silence, noCurve, song] = [part("p", "hearing-empty"), part("p", "hearing-empty"), part("span", "hearing-song")];
  const [list, noList] = [make("ol"), part("p", "hearing-empty")];
  const refusal = part("p", "hearing-refusal");
  const costs = panel("costs", "Cost along", part("div", "hearing-chart", curve, noCurve));
  costs.firstChild.append(" ", song);
  const grid = part(
    "div",
    "hearing-grid",
    tuner,
    panel("chord", "Chord", chord),
    panel("sound", "Spectrogram", part("div", "hearing-chart", sound, silence)),
    costs,
    panel("matches", "Best matches", refusal, part("div", "hearing-chart", list, noList)),
  );
  element.append(part("div", "hearing", grid));
  document.head.append(make("link", { rel: "stylesheet", href: "/static/hearing.css" }));
  const spectrogram = new Spectrogram(sound);
  let visible = false;

  function showSound(heard) {
    const why = heard ? heard.silent : "away";
    silence.textContent = SILENCES[why] ?? "";
    if (why) spectrogram.clear();
    else spectrogram.add(heard);
    const cents = heard?.cents ?? null;
    const inTune = heard?.verdict === "in tune";
    const off = Math.abs(Math.round(cents));
    note.textContent = signs(heard?.note) ?? "–";
    chord.textContent = signs(heard?.chord) ?? "–";
    tuner.dataset.tune = cents === null ? "" : inTune ? "good" : off <= NEAR_CENTS ? "warn" : "bad";
    if (cents === null) advice.textContent = why ? "" : "Play one note";
    else if (inTune) advice.textContent = "In tune";
    else advice.textContent = `${off} cents ${cents < 0 ? "flat: tune up" : "sharp: tune down"}`;
    if (cents !== null) needle.style.left = `${Math.min(Math.max(50 + cents, 0), 100)}%`; // a name is kept past 50 cents
  }

  function showCosts(message) {
    song.textContent = message?.song ?? "the song";
    noCurve.textContent = message ? "" : "No song is being listened for.";
    drawCurve(curve, message);
  }

  function showMatches(message) {
    const matches = message?.matches ?? [];
    noList.textContent = matches.length ? "" : "Nothing matches now.";
    list.replaceChildren(
      ...matches.map((match) => {
        const place = part("span", "", make("b", {}, match.section), " ", part("span", "dim", match.song));
        const key = part("span", "hearing-key", semitones(match.found_transpose));
        const cost = make("span", {}, match.cost.toFixed(2));
        const row = make("li", {}, place, key, part("span", "dim", clock(match.end)), cost);
        row.style.setProperty("--fit", `${100 * (1 - match.cost / TOP_COST)}%`);
        return row;
      }),
    );
  }

  function showRefusal(position) {
    const refused = position?.refused;
    const song = refused?.song === position?.song ? "" : ` of ${refused?.song}`;
    write(refusal, refused ? `Not cued: ${refused.section}${song}, as ${refused.message}.` : "");
  }

  // A reading is wiped unless another follows it.
  const shows = { hearing: showSound, costs: showCosts, matches: showMatches, position: showRefusal };
  const readings = Object.entries(shows).map(([name, show]) => {
    let timer = 0;
    link.on(name, (message) => {
      if (!visible || !link.live) return;
      clearTimeout(timer);
      timer = setTimeout(show, STALE_MS, null);
      show(message);
    });
    return show;
  });
  const wipe = () => readings.forEach((show) => show(null));
  const want = () => link.want(TOPIC, visible && !document.hidden);
  link.on("link", wipe);
  document.addEventListener("visibilitychange", () => (wipe(), want()));
  wipe();

  return {
    show(now) {
      if (now === visible) return;
      visible = now;
      wipe();
      want();
    },
  };
}

function signs(name) {
  return name?.replace(/^([A-G])#/, "$1♯").replace(/^([A-G])b/, "$1♭");
}

function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}
