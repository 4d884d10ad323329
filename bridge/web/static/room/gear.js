// The list of the gear, and the forms of a device and of the input.

import { openDialog } from "./dialog.js";
import { button, h, problems } from "./dom.js";
import { formFields, labelled, select, textInput, withFields } from "./fields.js";
import { editPedal } from "./pedal-form.js";
import { portsFound } from "./ports.js";
import { edit, remove, store } from "./store.js";
import { spell } from "./words.js";

const LINKS = ["midi", "osc", "artnet", "sacn"];
const USUAL_NAMES = { midi: "amp", osc: "desk", artnet: "lights", sacn: "lights" };

const linkOf = (value) => LINKS.find((key) => key in value);
const formOf = (value) => {
  const { devices } = store.forms;
  return (
    devices.find(({ model }) => model && model === value.model) ?? devices.find(({ name }) => name === linkOf(value))
  );
};

export function inputWords() {
  const { midi, device = "the usual input", channel = "1" } = store.state.input.value;
  return midi ? `the keyboard ${spell(midi)}` : `${spell(device)}, channel ${spell(channel)}`;
}

export function gearView() {
  const { devices, pedals, input, barred } = store.state;
  const item = (title, text, onclick, mistakes) =>
    h(
      "div.placed",
      {},
      h("button.item", { onclick }, h("b", {}, title), " ", h("small.dim", {}, text)),
      problems(mistakes),
    );
  const device = (entry) => {
    const what = formOf(entry.value)?.title.replace(/^Any | device$|^Lights by /g, "");
    const text = [what, spell(entry.value[linkOf(entry.value)] ?? "")].filter(Boolean).join(" · ");
    return item(entry.name, text, () => editDevice(entry), entry.problems);
  };
  const pedal = ({ value: { midi, does, ...rest }, problems: mistakes }, n) =>
    item(spell(midi ?? "Page turner"), [spell(rest), spell(does ?? "pause")].join(" · "), () => editPedal(n), mistakes);
  const part = (title, items, ...more) => h("section", {}, h("h2.caption", {}, title), items, more);
  return h(
    "aside.panel.gear",
    {},
    part(
      "Devices",
      devices.map(device),
      barred
        ? problems([barred])
        : button("Add a device", () => editDevice(), { symbol: "plus", look: devices.length ? "" : "primary" }),
    ),
    part(
      "Pedal",
      pedals.map(pedal),
      button(pedals.length ? "Learn another" : "Learn the pedal", () => editPedal(null), { symbol: "plus" }),
    ),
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
    const changes = {
      [way]: { required: true, placeholder, found, ...(help && { doc: help }) },
      fixtures: { doc: "Your lamps. Add each one here, and then an action can give it a colour and a level." },
    };
    const known = new Set([...form.main, ...form.more].map(({ key }) => key));
    const before = fields ? Object.entries(fields.read()).filter(([key]) => known.has(key) && key !== "options") : [];
    fields = formFields(withFields(form, changes), form === first ? device.value : Object.fromEntries(before), [
      "model",
    ]);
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
    tools: [
      device && [
        "Remove",
        () => remove("remove_device", { device: device.name }, `"${device.name}", with its actions,`),
        "danger",
      ],
    ],
    mistakes: device?.problems,
  });
}

function freeName(usual) {
  const taken = new Set(store.state.devices.map(({ name }) => name));
  for (let n = 1; ; n++) if (!taken.has(n > 1 ? `${usual} ${n}` : usual)) return n > 1 ? `${usual} ${n}` : usual;
}

export function editInput() {
  const [{ value, problems: mistakes }, ports] = [store.state.input, portsFound()];
  const changes = {
    device: { found: ports("audio-input"), placeholder: "the usual input", doc: "Your audio interface." },
    channel: { placeholder: "1", doc: "The socket that you are plugged into." },
    gain: { placeholder: "0", doc: "In dB, added to its level." },
    midi: { found: ports("midi-input"), doc: "Only to follow a keyboard's notes, in place of sound." },
  };
  const fields = formFields(withFields(store.forms.input, changes), value, ["instrument"]);
  const kept = value.instrument && { instrument: value.instrument };
  const save = () => edit("set_input", { value: { ...kept, ...fields.read() } });
  openDialog({ title: "The input", content: fields.element, save, mistakes });
}
