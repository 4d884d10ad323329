// Step 1: record a take, or drop in a file.

import { RECORDINGS, chooseFiles, upload, uploadLabels } from "./bringing.js";
import { button, h, icon, iconButton, problems } from "./dom.js";
import { labelled, select, textInput } from "./fields.js";
import { editInput, inputWords } from "./gear.js";
import { heading, onward } from "./parts.js";
import { pedalOffer } from "./pedal-form.js";
import { settingsButton } from "./song-form.js";
import { complain, job, remove, store, tell } from "./store.js";
import { count, fileName, titleOf } from "./words.js";

const LABELS = [".txt", ".csv", ".tsv"];

let takeOf = ""; // the song that the next take is of; empty for a new one
let typedName = "";
let arriving = false; // files that are being added are not yet among the songs

const chosenSong = () => store.state.songs.find(({ name }) => name === takeOf)?.name;

function purpose(usualName) {
  return chosenSong() ? { use: "take", name: takeOf } : { use: "song", name: typedName.trim() || usualName };
}

function added({ use, name }, answer, goOn = true) {
  if (answer.stopped) return;
  typedName = takeOf = "";
  if (use === "song") {
    store.songNumber = store.state.songs.length - 1;
    if (goOn) location.hash = "sections";
  }
  if (answer.warning) tell([answer.warning]);
  else if (use === "take") tell([`"${name}" has another take. It gets its sections from the first.`], true);
  else store.draw();
}

function record(event) {
  event.preventDefault();
  document.activeElement.blur();
  const wanted = purpose(`Song ${store.state.songs.length + 1}`);
  job("record", wanted).then((answer) => added(wanted, answer), complain);
}

async function add(file, wanted, goOn) {
  added(wanted, await job("add", { file, ...wanted }), goOn);
}

const isLabels = ({ name }) => LABELS.some((suffix) => name.toLowerCase().endsWith(suffix));
const stem = ({ name }) => name.replace(/\.[^.]*$/, "").toLowerCase();

export async function drop(dropped) {
  const [song, messages] = [chosenSong(), []];
  const labelsOf = (take) => !isLabels(take) && dropped.find((file) => isLabels(file) && stem(file) === stem(take));
  const paired = dropped.map(labelsOf);
  const files = dropped.filter((file) => !paired.includes(file));
  arriving = true;
  for (const file of files) {
    const wanted = song ? { use: "take", name: song } : purpose(titleOf(file.name));
    try {
      const [kept, labels] = [await upload(file), !song && labelsOf(file)];
      if (labels) await uploadLabels(labels, kept).catch((error) => messages.push(...error.messages));
      await add(kept, wanted, files.length === 1 && !messages.length);
    } catch (error) {
      if (!error.messages?.length) break; // the upload was stopped
      messages.push(...error.messages);
    }
  }
  arriving = false;
  if (messages.length) tell(messages);
  else store.draw();
}

export function view() {
  const { songs, recordings } = store.state;
  return [
    heading("Record a take", "Your instrument alone, from start to end, as it will reach the computer on the night."),
    h("form.stack", { onsubmit: record }, whatFor(songs), h("div.pair", {}, recorder(), dropZone())),
    h("p.dim.advice", {}, "You can tap the pedal as you record, to mark where each section starts. ", pedalOffer()),
    recordings.length > 0 &&
      !arriving &&
      h("section.stack", {}, h("h2.caption", {}, "Found in the folder"), h("ul.list.panel", {}, recordings.map(found))),
    songs.length > 0 &&
      h("section.stack", {}, h("h2.caption", {}, "Songs so far"), h("ul.list.panel", {}, songs.map(songRow))),
    songs.length > 0 && onward("sections", "Mark the sections"),
  ];
}

function whatFor(songs) {
  function onchange({ target }) {
    takeOf = target.value;
    store.draw();
  }
  const choices = [["", "A new song"], ...songs.map(({ name }) => [name, `${name}, once more`])];
  const oninput = ({ target }) => (typedName = target.given.value = target.value);
  const name = textInput(typedName, {
    id: "song-name",
    placeholder: `Song ${songs.length + 1}`,
    maxlength: 200,
    oninput,
  });
  return h(
    "div.pair",
    {},
    songs.length > 0 && labelled("This take is", select(choices, chosenSong() ?? "", { id: "take-of", onchange })),
    !chosenSong() && labelled("The song's name", name),
  );
}

const recorder = () =>
  h(
    "div.panel.way",
    {},
    icon("mic"),
    h("h2", {}, "Play it now"),
    store.state.on
      ? h("p.dim", {}, "The show is using the input. To record, ", h("a", { href: "#show" }, "end it"), " first.")
      : h(
          "p.dim",
          {},
          `From ${inputWords()}. `,
          button("Change", editInput, { look: "link", "aria-label": "Change the input" }),
        ),
    h("button.record", { id: "record", disabled: store.state.on }, h("span.lamp"), "Record"),
  );

const dropZone = () =>
  h(
    "div.panel.way.drop",
    {},
    icon("upload"),
    h("h2", {}, "Or drop a file here"),
    h("p.dim", {}, `WAV, AIFF, FLAC, Ogg, MP3 or MIDI, up to ${store.forms.limits.recording} MB.`),
    chooseFiles("Choose files", drop, { accept: [RECORDINGS, ...LABELS].join(), multiple: true, symbol: null }),
  );

function found(file) {
  const text = chosenSong() ? "Add as a take" : "Add as a song";
  const onclick = () => add(file, purpose(titleOf(file)), false).catch(complain);
  return h(
    "li",
    {},
    h("span.grow", {}, file),
    button(text, onclick, { look: "small", symbol: "plus", "aria-label": `${text}: ${file}` }),
  );
}

function songRow(song, number) {
  const take = ({ name }, n) => {
    const drop = () => remove("remove_take", { song: number, take: n }, "The take");
    return h(
      "span.tag",
      {},
      fileName(name),
      song.takes.length > 1 && iconButton("cross", `Remove the take ${name}`, drop),
    );
  };
  return h(
    "li",
    {},
    h("div.grow", {}, h("b", {}, song.name), h("small.dim", {}, count(song.sections.length, "section"))),
    h("div.tags", {}, song.takes.map(take), settingsButton(song, number)),
    problems(song.takes.flatMap((entry) => entry.problems)),
  );
}
