// Step 4: a recording against the show, and where each cue fired.

import { semitones } from "../semitones.js";
import { chooseFiles, upload } from "./bringing.js";
import { button, h, icon, iconButton, problems, warnings } from "./dom.js";
import { labelled, select } from "./fields.js";
import { heading, noSongs, onward } from "./parts.js";
import { player } from "./player.js";
import { actionTag } from "./step-cues.js";
import { complain, job, store, tell } from "./store.js";
import { transport, waveform } from "./waveform.js";
import { clock, count, fileName, hueOf } from "./words.js";

const RUN_UP_S = 2; // heard before a cue
const ON_TIME_S = 0.1;
const HOW = { repeat: "played again", jump: "jumped here" };
const MISSED =
  "If you played a section that did not fire, check that its start is on its first note, in Sections. " +
  "If you play it in more than one way, add this recording as a further take, in Record.";

let chosen = null;
let trial = null; // {file, revision, and cues, missed and warnings, or else messages}

function choices() {
  const { songs, recordings } = store.state;
  const takes = songs.flatMap(({ name, takes }) => takes.map(({ file }, n) => [file, `${name}, take ${n + 1}`]));
  return [...takes.filter(([file]) => file), ...recordings.map((file) => [file, fileName(file)])];
}

function current() {
  const files = choices().map(([file]) => file);
  return [chosen, store.song.takes.at(-1)?.file, files[0]].find((file) => files.includes(file));
}

async function run(file) {
  const { revision } = store.state;
  [chosen, trial] = [file, null];
  const answer = await job("try", { file }).catch(({ messages }) => ({ messages }));
  if (!answer.stopped) trial = { ...answer, file, revision };
  store.draw();
}

export const drop = ([file]) => upload(file).then(run, complain);

async function record() {
  const { file, warning } = await job("record", { name: "run-through", use: "try" });
  await run(file);
  if (warning) tell([warning]);
}

export function view() {
  const top = heading("Try a recording", "See where each cue would fire. Nothing is sent to the gear.");
  if (!store.song) return [top, noSongs()];
  const choice = select(choices(), current(), { id: "recording", onchange: ({ target }) => (chosen = target.value) });
  return [
    top,
    h(
      "section.panel.bar.bottom",
      {},
      h(
        "div.picker",
        {},
        labelled("Recording", choice),
        button("Try it", () => run(current()), { look: "primary", symbol: "play", disabled: !current() }),
      ),
      h(
        "div.tools",
        {},
        button("Record another", () => record().catch(complain), { symbol: "mic", disabled: store.state.on }),
        chooseFiles("Choose a file", drop),
      ),
    ),
    h(
      "div.stack",
      {},
      trial
        ? trial.messages
          ? problems(trial.messages, { role: "alert" })
          : result(trial)
        : h("p.dim", {}, "A second recording of a song tells you more than the take that it was learned from."),
    ),
    onward("show", "Put the show in order"),
  ];
}

function result({ file, cues, missed, warnings: forecast, revision }) {
  const songOf = (name) => store.state.songs.find((song) => song.name === name) ?? { sections: [] };
  const hue = ({ song, section }) => hueOf(songOf(song), section);
  const regions = cues.map((cue, n) => ({ name: cue.section, start: cue.time, end: cues[n + 1]?.time, hue: hue(cue) }));
  const good = cues.length > 0 && !missed.length;
  let verdict = `${count(cues.length, "cue")} fired, and ${missed.length ? `${missed.length} did not` : "none was missed"}.`;
  if (!cues.length) verdict = "No cue fired. Check that this is a recording of one of the songs.";
  const row = (cue) => {
    const actions = songOf(cue.song).sections.find(({ name }) => name === cue.section)?.actions ?? [];
    const facts = [cue.song, semitones(cue.found_transpose), HOW[cue.how], lateness(cue.late)];
    return h(
      "li.fired",
      { style: { "--hue": hue(cue) } },
      iconButton("play", `Play from just before ${cue.section}`, () => player.play(file, cue.time - RUN_UP_S), {
        look: "quiet free",
      }),
      h("span.time", {}, clock(cue.time, 1)),
      h(
        "div.grow",
        {},
        h("b", {}, cue.section),
        h("small.dim", {}, facts.filter(Boolean).join(" · ")),
      ),
      h(
        "div.tags",
        {},
        actions.map((action) => h("span.tag", {}, h("span", {}, actionTag(action)))),
      ),
    );
  };
  const gone = ([song, section]) =>
    h(
      "li.missed",
      {},
      icon("cross"),
      h("div.grow", {}, h("b", {}, section), h("small.dim", {}, `${song} · did not fire`)),
    );
  return [
    h("h2.verdict", { class: good ? "good" : "doubtful", role: "status" }, good && icon("tick"), verdict),
    revision !== store.state.revision && h("p.note", {}, "The show has changed since. Try it again."),
    h("section.panel.stack", {}, waveform(file, regions), transport(file)),
    cues.length + missed.length > 0 && h("ol.list.panel", {}, cues.map(row), missed.map(gone)),
    cues.length > 0 && missed.length > 0 && h("p.note", {}, MISSED),
    ...warnings(forecast),
  ];
}

function lateness(seconds) {
  if (seconds === null) return "";
  return Math.abs(seconds) < ON_TIME_S
    ? "on its mark"
    : `${Math.abs(seconds).toFixed(1)} s ${seconds > 0 ? "after" : "before"} its mark`;
}
