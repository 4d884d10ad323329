// Step 3: the gear, and what it does at each section.

import { editAction } from "./action-form.js";
import { openDialog } from "./dialog.js";
import { button, h, iconButton, problems, warnings } from "./dom.js";
import { formFields } from "./fields.js";
import { gearView } from "./gear.js";
import { heading, noSongs, onward, songChoice } from "./parts.js";
import { change, edit, job, remove, store } from "./store.js";
import { actionWords, family, hueOf, spell } from "./words.js";

let auditioned = null; // {song, section, revision, sent or messages}

export function view() {
  const { song } = store;
  const cues = song && [
    songChoice(),
    problems(song.problems),
    h(
      "ol.cues",
      {},
      cue({ name: null, actions: song.standby, hints: {}, problems: [] }),
      song.sections.map(cue),
      song.strays.map(stray),
    ),
    ...warnings(song.warnings),
  ];
  return [
    heading(
      "Give each section its cue",
      "Add your gear, then say what changes at each section. The rest stays as it was.",
    ),
    h("div.sided", {}, gearView(), h("div.stack", {}, cues ?? noSongs())),
    song && onward("try", "Try it"),
  ];
}

export function actionTag({ value }) {
  const [target, said] = actionWords(value);
  return [h("b", {}, target), " ", said];
}

function cue({ name, source, actions, hints, problems: mistakes }) {
  const { song } = store;
  const [place, title] = [{ song: store.number, section: name }, name ?? "standby"];
  const action = (entry, n) =>
    h(
      "div.placed",
      {},
      h(
        "button.action",
        { onclick: () => editAction(place, actions, n), "aria-invalid": entry.problems.length > 0 || null },
        h("span", {}, actionTag(entry)),
      ),
      problems(entry.problems),
    );
  const twin =
    name &&
    !actions.length &&
    song.sections.find((other) => other.actions.length && family(other.name) === family(name));
  const remark =
    name === null
      ? "before the first note"
      : [source && source !== name && `as every ${source}`, spell(hints).replaceAll("_", " ")]
          .filter(Boolean)
          .join(" · ");
  return h(
    "li.cue",
    { class: name === null ? "standby" : null, style: { "--hue": name === null ? 220 : hueOf(song, name) } },
    h("div.cue-name", {}, h("h3", {}, title), remark && h("small.dim", {}, remark)),
    h(
      "div.actions",
      {},
      h("div.contents", {}, actions.map(action)),
      button("Action", () => editAction(place, actions, null), {
        look: "small add",
        symbol: "plus",
        "aria-label": `Add an action to ${title}`,
      }),
      twin &&
        button(`Copy from ${twin.name}`, () => change("copy_actions", { ...place, source: twin.name }), {
          look: "small add",
          symbol: "plus",
        }),
    ),
    h(
      "div.cue-tools",
      {},
      name !== null && iconButton("sliders", `Hints for ${name}`, () => editHints(place, hints, mistakes)),
      button("Audition", () => audition(name), {
        look: "small",
        symbol: "play",
        "aria-label": `Audition ${title}`,
        disabled: store.state.on,
      }),
    ),
    problems(mistakes),
    outcome(name),
  );
}

// What is written under a name that the take has no section of.
function stray({ name, actions, problems: mistakes }) {
  const drop = () => remove("remove_entry", { song: store.number, section: name }, `"${name}"`);
  return h(
    "li.cue.standby",
    {},
    h("div.cue-name", {}, h("h3", {}, name)),
    h(
      "div.actions",
      {},
      actions.map((entry) => h("span.tag", {}, h("span", {}, actionTag(entry)))),
    ),
    h("div.cue-tools", {}, button("Remove", drop, { look: "small danger", "aria-label": `Remove ${name}` })),
    problems([...mistakes, ...actions.flatMap((entry) => entry.problems)]),
  );
}

async function audition(section) {
  const [song, { revision }] = [store.song.name, store.state];
  auditioned = null;
  const { devices, messages } = await job("audition", { song, section: section ?? "" }).catch((error) => error);
  if (devices || messages) auditioned = { song, section, revision, devices, messages };
  store.draw();
}

function outcome(section) {
  const { song, revision, devices, messages } = auditioned ?? {};
  if (song !== store.song.name || auditioned.section !== section || revision !== store.state.revision) return null;
  if (messages) return problems(messages, { role: "alert" });
  const text = devices.length ? `Sent to ${devices.join(" and ")}.` : "There is nothing for the gear here yet.";
  return h("p.sent", { role: "status" }, text);
}

function editHints(place, hints, mistakes) {
  const { main, more } = store.forms.hints;
  const fields = formFields({ main: main.map((field) => ({ ...field, kind: "tick" })), more }, hints);
  openDialog({
    title: `Hints for ${place.section}`,
    content: [
      h("p.dim", {}, "No section needs a hint. Give one if you will not play it as in the take."),
      fields.element,
    ],
    save: () => edit("set_hints", { ...place, value: fields.read() }),
    mistakes,
  });
}
