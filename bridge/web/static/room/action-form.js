// The form of one action: whom it is for, what it does, and that thing's own fields.

import { openDialog } from "./dialog.js";
import { h } from "./dom.js";
import { formFields, labelled, select } from "./fields.js";
import { change, edit, remove, store } from "./store.js";
import { capital, isTable, targetOf } from "./words.js";

const last = { target: null, kind: null }; // the next action is often like the last

// `place` is {song, section}. An `n` of null adds an action to `actions`.
export function editAction(place, actions, n) {
  const old = actions[n]?.value ?? {};
  const oldTarget = targetOf(old);
  const { devices } = store.state;
  const { groups } = store.song;
  const targets = new Map([
    ...devices.map(({ name }) => [name, name]),
    ["page", "The score's page"],
    ...(groups.length ? [["do", "A group of actions"]] : []),
  ]);
  if (oldTarget !== undefined && !targets.has(oldTarget)) targets.set(oldTarget, oldTarget);
  const start = oldTarget ?? (targets.has(last.target) ? last.target : [...targets.keys()][0]);
  const target = select([...targets], start, { onchange: chooseTarget });
  const kind = select([], "", { onchange: fill });
  const [kindField, body] = [labelled("What it does", kind), h("div")];
  let forms, fields;

  const isDevice = () => !["page", "do"].includes(target.value);
  function written() {
    if (target.value !== oldTarget) return {};
    return !isDevice() ? old : isTable(old[oldTarget]) ? old[oldTarget] : {};
  }

  function chooseTarget() {
    const unknown = [{ name: "", title: "", main: [], more: [] }];
    forms = isDevice()
      ? (devices.find(({ name }) => name === target.value)?.forms ?? unknown)
      : [store.forms[target.value]];
    const usual = target.value === last.target && forms.find(({ name }) => name === last.kind);
    kind.replaceChildren(
      ...forms.map(({ name, title }) => h("option", { value: name }, capital(title.replaceAll("_", " ")))),
    );
    kind.value = (forms.find(({ name }) => name in written()) || usual || forms[0]).name;
    kindField.hidden = forms.length < 2;
    fill();
  }

  function fill() {
    const form = forms.find(({ name }) => name === kind.value);
    const value = form.name in written() || !form.name ? written() : {};
    const choices = target.value === "do" && { kind: "choice", choices: groups };
    const own = form.main.map((field, at) => (at ? field : { ...field, required: true, ...choices }));
    const others = forms.filter((other) => other !== form && other.name in value).map((other) => other.main[0]);
    fields = formFields({ main: [...own, ...others], more: form.more }, value);
    body.replaceChildren(fields.element);
  }

  function save() {
    Object.assign(last, { target: target.value, kind: kind.value });
    const { [oldTarget]: _, ...beside } = old;
    const value = isDevice() ? { [target.value]: fields.read(), ...beside } : fields.read();
    return edit("set_action", { ...place, action: n, value });
  }

  const move = (to) => () => change("move_action", { ...place, action: n, to });
  chooseTarget();
  openDialog({
    title: `${n === null ? "New action" : "Action"} for ${place.section ?? "the standby"}`,
    content: [
      !devices.length && h("p.note", {}, "There is no device yet. Add one to send it presets, levels or looks."),
      h("div.fields", {}, labelled("For", target), kindField),
      body,
    ],
    save,
    tools:
      n === null
        ? []
        : [
            ["Remove", () => remove("remove_action", { ...place, action: n }, "The action"), "danger"],
            n > 0 && ["Earlier", move(n - 1)],
            n < actions.length - 1 && ["Later", move(n + 1)],
          ],
    mistakes: actions[n]?.problems,
  });
}
