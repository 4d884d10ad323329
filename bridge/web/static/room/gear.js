// The devices, the pedals and the input: their lists, and their forms.

import { link } from "../link.js";
import { openDialog } from "./dialog.js";
import { button, h, problems } from "./dom.js";
import { formFields, labelled, select, textInput } from "./fields.js";
import { keyName } from "./parts.js";
import { ask, edit, job, remove, signal, store } from "./store.js";
import { spell } from "./words.js";

const LINKS = ["midi", "osc", "artnet", "sacn"];
const USUAL_NAMES = { midi: "amp", osc: "desk", artnet: "lights", sacn: "lights" };
const TURNER_KEYS = ["left", "right", "up", "down", "pageup", "pagedown", "space", "enter"];
const PRESSES = 3;

const linkOf = (value) => LINKS.find((key) => key in value);
const formOf = (value) => {
  const { devices } = store.forms;
  return devices.find(({ model }) => model && model === value.model) ?? devices.find(({ name }) => name === linkOf(value));
};

// Looked for anew each time that a form opens, as gear may have been plugged in since.
function portsFound() {
  let asked;
  return (kind) => (asked ??= ask("/room/ports").catch(() => ({}))).then((ports) => ports[kind] ?? []);
}

function withFields(form, changes) {
  const changed = (field) => ({ ...field, ...changes[field.key] });
  return { ...form, main: form.main.map(changed), more: form.more.map(changed) };
}

export function inputWords() {
  const { midi, device = "the usual input", channel = "1" } = store.state.input.value;
  return midi ? `the keyboard ${spell(midi)}` : `${spell(device)}, channel ${spell(channel)}`;
}

export function gearView() {
  const { devices, pedals, input, barred } = store.state;
  const item = (title, text, onclick, mistakes) =>
    h("li", {}, h("button.item", { onclick }, h("b", {}, title), " ", h("small.dim", {}, text)), problems(mistakes));
  const device = (entry) => {
    const what = formOf(entry.value)?.title.replace(/^Any | device$|^Lights by /g, "");
    const text = [what, spell(entry.value[linkOf(entry.value)] ?? "")].filter(Boolean).join(" · ");
    return item(entry.name, text, () => editDevice(entry), entry.problems);
  };
  const pedal = ({ value: { midi, does, ...rest }, problems: mistakes }, n) =>
    item(spell(midi ?? "Page turner"), [spell(rest), spell(does ?? "pause")].join(" · "), () => editPedal(n), mistakes);
  const part = (title, items, ...more) => h("section.stack", {}, h("h2.caption", {}, title), h("ul", {}, items), more);
  return h(
    "aside.panel.gear",
    {},
    part(
      "Devices",
      devices.map(device),
      barred ? problems([barred]) : button("Add a device", () => editDevice(), { symbol: "plus", look: devices.length ? "" : "primary" }),
    ),
    part("Pedal", pedals.map(pedal), button(pedals.length ? "Learn another" : "Learn the pedal", () => editPedal(null), { symbol: "plus" })),
    part("Input", [item(input.value.midi ? "Keyboard" : "Audio", inputWords(), editInput, input.problems)]),
  );
}

function editDevice(device) {
  const forms = store.forms.devices;
  const [ports, place] = [portsFound(), h("div.stack")];
  const option = (form) => h("option", { value: form.name }, form.title);
  const group = (label, wanted) => h("optgroup", { label }, forms.filter(wanted).map(option));
  const groups = [group("Known models", ({ model }) => model), group("Anything else", ({ model }) => !model)];
  const first = device && formOf(device.value);
  const kind = select([["", "Choose…"], ...groups], first?.name ?? "", { required: true, onchange: fill });
  const name = textInput(device?.name ?? "", { maxlength: 200 });
  name.keyOf = () => "name";
  let fields, model;

  function fill() {
    const form = forms.find((candidate) => candidate.name === kind.value);
    if (!form) return place.replaceChildren();
    const way = form.main[0].key;
    const placeholder = way === "midi" ? "" : way === "osc" && !form.has_port ? "127.0.0.1:9000" : "127.0.0.1";
    const help = { osc: `Its IP address${form.has_port ? "" : " and port"}. 127.0.0.1 is this computer.` }[way];
    const found = way === "midi" && ports("midi-output");
    const changes = { [way]: { required: true, placeholder, found, ...(help && { doc: help }) } };
    const known = new Set([...form.main, ...form.more].map(({ key }) => key));
    const before = fields ? Object.entries(fields.read()).filter(([key]) => known.has(key) && key !== "options") : [];
    fields = formFields(withFields(form, changes), form === first ? device.value : Object.fromEntries(before), ["model"]);
    model = form === first ? device.value.model : form.model;
    name.placeholder = freeName(form.model ?? USUAL_NAMES[way]);
    place.replaceChildren(form.setup ? h("p.note", {}, form.setup) : "", fields.element);
  }

  fill();
  openDialog({
    title: device ? "Change the device" : "Add a device",
    content: [h("div.fields", {}, labelled("What is it?", kind), labelled("Your name for it", name)), place],
    save: () =>
      edit("set_device", {
        device: device?.name ?? null,
        name: name.value.trim() || name.placeholder,
        value: { ...(model && { model }), ...fields.read() },
      }),
    tools: [device && ["Remove", () => remove("remove_device", { device: device.name }, `"${device.name}", with its actions,`), "danger"]],
    mistakes: device?.problems,
  });
}

function freeName(usual) {
  const taken = new Set(store.state.devices.map(({ name }) => name));
  for (let n = 1; ; n++) if (!taken.has(n > 1 ? `${usual} ${n}` : usual)) return n > 1 ? `${usual} ${n}` : usual;
}

export function editInput() {
  const [{ value, problems: mistakes }, ports] = [store.state.input, portsFound()];
  const changes = { device: { found: ports("audio-input"), placeholder: "the usual input" }, midi: { found: ports("midi-input") } };
  const fields = formFields(withFields(store.forms.input, changes), value, ["instrument"]);
  const kept = value.instrument && { instrument: value.instrument };
  const save = () => edit("set_input", { value: { ...kept, ...fields.read() } });
  openDialog({ title: "The input", content: fields.element, save, mistakes });
}

// A `number` of null learns a new one.
function editPedal(number) {
  const pedal = store.state.pedals[number];
  const form = withFields(store.forms.pedal, { midi: { found: portsFound()("midi-input") } });
  const [place, status] = [h("div"), h("p.grow", { role: "status" }, "Let it find out what the pedal sends.")];
  const again = button("Learn", learn, { look: "small" });
  let [fields, learning, strokes] = [null, false, []];
  const fill = (value) => place.replaceChildren((fields = formFields(form, value)).element);

  function finish(text, value) {
    learning = again.hidden = false;
    status.textContent = text;
    if (!value) return;
    const { does } = fields.read();
    fill({ ...value, ...(does && { does }) });
  }

  async function learn() {
    [learning, again.hidden, strokes, status.textContent] = [true, true, [], "One moment…"];
    dialog.focus();
    const answer = await job("learn").catch((error) => ({ error }));
    if (answer.value) finish("That is your pedal. Save it.", answer.value);
    else if (answer.error && learning) {
      again.hidden = false;
      const fix = answer.error.message.startsWith("There is no MIDI input") ? "No MIDI input was found. Plug the pedal in." : answer.error.message;
      status.textContent = `${fix} A Bluetooth page turner needs no MIDI: press it three times now.`;
    }
  }

  // A page turner types into this page, where the server cannot hear it.
  function onkeydown(event) {
    if (!learning || event.target !== dialog || !TURNER_KEYS.includes(keyName(event))) return;
    event.preventDefault();
    if (!event.repeat) strokes = [...strokes.filter((name) => name === keyName(event)), keyName(event)];
    if (strokes.length < PRESSES) return;
    signal("stop");
    finish("That is a page turner. Save it.", { key: strokes[0] });
  }

  const stopHearing = link.on("room-job", ({ job: now }) => {
    if (learning && now?.kind === "learn" && now.text && status.textContent !== now.text) status.textContent = now.text;
  });
  fill(pedal?.value ?? {});
  const dialog = openDialog({
    title: "The pedal",
    content: [h("div.note.bar", {}, status, again), place],
    save: () => edit("set_pedal", { pedal: number, value: fields.read() }),
    tools: [pedal && ["Remove", () => remove("remove_pedal", { pedal: number }, "The pedal"), "danger"]],
    mistakes: pedal?.problems,
    onClose() {
      stopHearing();
      if (learning) signal("stop");
    },
  });
  Object.assign(dialog, { tabIndex: -1, onkeydown });
  if (!pedal) learn();
}
