// Step 5: the order of the songs, and the start of the show.

import { button, h, icon, iconButton, problems, warnings } from "./dom.js";
import { labelled, textInput } from "./fields.js";
import { heading, noSongs } from "./parts.js";
import { settingsButton } from "./song-form.js";
import { ask, change, complain, store } from "./store.js";
import { count } from "./words.js";

let starting = false;
let refusal = null; // {messages, onlyMissing, revision}: why the show did not start
let dragged = null; // a song's name

const numberOf = (name) => store.state.songs.findIndex((song) => song.name === name);

export function view() {
  const { songs, name, file } = store.state;
  const top = heading(
    "Start the show",
    "Put the songs in the order that you will play them. On the night you may still jump about.",
  );
  if (!songs.length) return [top, mistakes(), noSongs()];
  const onchange = ({ target }) => change("name_show", { name: (target.given.value = target.value) });
  const title = textInput(name, {
    id: "show-name",
    placeholder: file.replace(/\.[^.]*$/, ""),
    maxlength: 200,
    onchange,
  });
  return [
    top,
    h(
      "div.sided.reversed",
      {},
      h(
        "div.stack",
        {},
        labelled("The show's name", title),
        h("ol.list.panel.order", {}, songs.map(row)),
        warnings(songs.flatMap((song) => song.warnings)),
      ),
      launch(),
    ),
  ];
}

async function move(name, placeOf, focus) {
  await change("move_song", () => {
    const song = numberOf(name);
    return { song, to: Math.min(Math.max(placeOf(song), 0), store.state.songs.length - 1) };
  });
  store.focus = focus && `${focus}-${numberOf(name)}`;
  store.draw();
}

function row(song, n, songs) {
  const actions = [song.standby, ...song.sections.map((section) => section.actions)].flat().length;
  const { name, ...settings } = song.value;
  const facts = [
    count(song.sections.length, "section"),
    count(actions, "action"),
    ...Object.entries(settings).map((pair) => pair.join(" ")),
  ];
  const arrow = (way, step, atEnd) =>
    iconButton(way, `Move ${name} ${way}`, () => move(name, (at) => at + step, way), {
      id: `${way}-${n}`,
      "aria-disabled": atEnd,
    });
  const dragging = {
    draggable: String(!store.state.locked),
    ondragstart: () => void (dragged = name),
    ondragend: () => void (dragged = null),
    ondragover: (event) => void (dragged !== null && event.preventDefault()),
    ondrop: () => void (dragged !== null && move(dragged, () => n)),
  };
  return h(
    "li",
    dragging,
    h("span.number", {}, String(n + 1)),
    h(
      "div.grow",
      {},
      h("b", {}, name),
      h("small.dim", {}, [...facts, song.score.length > 0 && "score"].filter(Boolean).join(" · ")),
    ),
    h("div.cue-tools", {}, arrow("up", -1, n === 0), arrow("down", 1, n === songs.length - 1), settingsButton(song, n)),
  );
}

function mistakes() {
  const where = ({ file, line }) => (file ? `${file}${line ? `:${line}` : ""}: ` : "");
  return problems(store.state.problems.map((problem) => where(problem) + problem.message));
}

async function start(query = "") {
  if (starting) return;
  [starting, refusal] = [true, null];
  store.draw();
  try {
    await ask(`/show/start${query}`, {});
    location.assign("/");
  } catch ({ messages, onlyMissing }) {
    refusal = { messages, onlyMissing, revision: store.state.revision };
  }
  starting = false;
  store.draw();
}

function launch() {
  const { songs, devices, pedals, on, problems: found } = store.state;
  if (on && !starting) {
    const end = () => confirm("End the show?") && ask("/show/end", {}).catch(complain);
    return h(
      "aside.panel.launch",
      {},
      h("h2", {}, "The show is on"),
      h("a.button.primary.big", { href: "/" }, "Go to the stage"),
      button("End the show", end, { look: "danger free" }),
    );
  }
  const fact = (good, text) =>
    h("li", { class: good ? "good" : "dim" }, icon(good ? "tick" : "minus"), h("span", {}, text));
  const refused = refusal?.revision === store.state.revision && refusal.messages;
  const verdict = refused ? "It could not start" : "Ready to play";
  return h(
    "aside.panel.launch",
    {},
    h("h2", {}, found.length ? `${count(found.length, "mistake")} to mend` : verdict),
    !refused &&
      h(
        "ul.facts",
        {},
        fact(true, count(songs.length, "song")),
        fact(devices.length, devices.length ? count(devices.length, "device") : "No device"),
        fact(pedals.length, pedals.length ? count(pedals.length, "pedal") : "No pedal: the space bar pauses"),
      ),
    mistakes(),
    button(starting ? "Starting…" : "Start the show", () => start(), {
      id: "start",
      look: "primary big free",
      symbol: "play",
      disabled: found.length > 0,
    }),
    refused && problems(refused, { role: "alert" }),
    refused && refusal.onlyMissing && button("Start anyway", () => start("?allow-missing")),
  );
}
