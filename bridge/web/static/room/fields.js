// Fields built from the server's description of a form. Each gives {element, read}; read() is undefined if it is empty.

import { button, h, iconButton } from "./dom.js";
import { capital, isTable, spell } from "./words.js";

const LABELS = {
  osc: "Address",
  artnet: "Address",
  sacn: "Address",
  midi: "MIDI port",
  cc: "Control (CC)",
  send: "OSC address",
  args: "Values",
  set: "Lamps",
  do: "Group",
  does: "A press does",
  bpm: "Tempo",
  bank_lsb: "Bank LSB",
};
let serial = 0;
const newId = () => `field-${++serial}`;
const labelOf = (key) => (Object.hasOwn(LABELS, key) ? LABELS[key] : capital(key.replaceAll("_", " ")));

// A form's fields for a value. A key that the form does not know gets a field too, so that it can be cleared.
export function formFields(form, value, keep = []) {
  const known = new Set([...keep, ...[...form.main, ...form.more].map(({ key }) => key)]);
  const strangers = Object.keys(value)
    .filter((key) => !known.has(key))
    .map((key) => ({ key, kind: "text" }));
  const used = form.more.filter(({ key }) => key in value);
  const main = table([...form.main, ...used, ...strangers], value);
  const more = table(
    form.more.filter((field) => !used.includes(field)),
    value,
  );
  const rest = more.element.children.length > 0 && h("details", {}, h("summary", {}, "More"), more.element);
  return {
    element: h("div.stack", {}, main.element, rest),
    read: () => ({ ...main.read(), ...more.read() }),
  };
}

export function withFields(form, changes) {
  const changed = (field) => ({ ...field, ...changes[field.key] });
  return { ...form, main: form.main.map(changed), more: form.more.map(changed) };
}

export function labelled(text, control, help = "", id = control.id) {
  const hint = help && h("small.dim", { id: `${id}-help` }, help);
  if (hint) control.setAttribute("aria-describedby", hint.id);
  return h("div.field", {}, h("label", { for: id }, text), control, hint);
}

export function select(choices, value, properties = {}) {
  const option = (choice) => (Array.isArray(choice) ? h("option", { value: choice[0] }, choice[1]) : choice);
  return h("select", { id: newId(), ...properties, value }, choices.map(option));
}

function table(fields, value) {
  const parts = fields.map((field) => [field, widget(field, value[field.key], () => field.key)]);
  const block = ([field, { element, read }]) => {
    if (field.kind === "trigger") return h("p.dim", {}, field.doc);
    if (element.matches("input, select")) {
      const wants = field.wants && !field.placeholder && field.kind === "text" ? `${capital(field.wants)}.` : "";
      const doc = field.doc !== `The ${labelOf(field.key)}.` && field.doc; // it would only repeat the label
      const made = labelled(labelOf(field.key), element, [doc, wants].filter(Boolean).join(" "));
      if (field.kind === "tick") made.classList.add("tick");
      if (field.found) made.append(offers(field.found, element));
      if (field.required || field.found || field.kind === "list") made.classList.add("wide");
      return made;
    }
    const help = field.doc && h("small.dim", {}, field.doc);
    const group = h("fieldset.field.wide", {}, h("legend", {}, labelOf(field.key)), help, element);
    const rare = field.key === "defaults" && read() === undefined;
    return rare ? h("details.wide", {}, h("summary", {}, "More"), group) : group;
  };
  return {
    element: h("div.fields", {}, parts.map(block)),
    read: () => entries(parts.map(([{ key }, part]) => [key, part.read()]).filter(([, got]) => got !== undefined)),
  };
}

const entries = (pairs) => (pairs.length ? Object.fromEntries(pairs) : undefined);

// `keyOf()` is what `check` calls this value in a mistake.
function widget(field, value, keyOf) {
  if (field.kind === "trigger") return { element: h("span"), read: () => "true" };
  if (field.kind === "tick") return tick(value, keyOf);
  if (field.kind === "table" && (isTable(value) || !value)) return table(field.fields, value || {});
  if (field.kind === "named" && (isTable(value) || !value)) return rows(field, value || {}, keyOf);
  const shown = spell(value ?? "");
  const properties = { id: newId(), required: field.required };
  let element;
  if (field.kind === "choice" && !isTable(value)) {
    const word = (choice) => (field.flag ? ({ true: "yes", false: "no" }[choice] ?? choice) : choice);
    const choices = [...new Set([...(field.required ? [] : [""]), ...field.choices, ...(shown ? [shown] : [])])];
    element = select(
      choices.map((choice) => [choice, word(choice) || (field.placeholder ?? "–")]),
      shown || choices[0],
      properties,
    );
  } else {
    const placeholder = field.placeholder ?? (field.kind === "list" || field.suggestions ? field.wants : null);
    element = textInput(shown, { ...properties, placeholder, list: listOf(field.suggestions) });
    if (isTable(value)) Object.assign(element, { readOnly: true, title: "Change this in a text editor." });
  }
  element.keyOf = keyOf;
  const read = () => {
    const typed = element.value.trim();
    if (!typed || typed === shown) return typed ? value : undefined;
    if (field.kind !== "list" && !Array.isArray(value)) return typed;
    const items = (typed.match(/\s*"[^"]*"\s*(?=,|$)|[^,]+/g) ?? [typed]).map((item) => item.trim()).filter(Boolean);
    return items.length === 1 && !Array.isArray(value) ? items[0] : items;
  };
  return { element, read };
}

function tick(value, keyOf) {
  const checked = ["true", "yes", "on"].includes(spell(value ?? "").toLowerCase());
  const element = Object.assign(h("input", { id: newId(), type: "checkbox", checked }), { keyOf });
  return { element, read: () => (element.checked ? (checked ? value : "true") : undefined) };
}

export const textInput = (value, properties) =>
  h("input", {
    id: newId(),
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    ...properties,
    value,
  });

function listOf(suggestions) {
  if (!suggestions?.length) return null;
  const id = `list-${encodeURIComponent(suggestions.join())}`;
  const options = suggestions.map((value) => h("option", { value }));
  if (!document.getElementById(id)) document.body.append(h("datalist", { id }, options));
  return id;
}

// Entries whose names the user chooses.
function rows(field, value, keyOf) {
  const list = h("div.rows");
  const nested = ["table", "named"].includes(field.item.kind);
  const add = (key, inner) => {
    const required = field.required && !list.children.length;
    const placeholder = field.names?.[0] ?? field.example;
    const name = textInput(key, {
      "aria-label": "Name",
      placeholder: nested ? `A name, such as ${placeholder}` : placeholder,
      required,
      list: listOf(field.names),
    });
    const part = widget({ ...field.item, required: required && !nested }, inner, () => name.value.trim());
    const drop = iconButton("cross", "Remove this entry", () => {
      row.remove();
      another.focus();
    });
    if (!nested) part.element.setAttribute("aria-label", "Value");
    const row = h(
      nested ? "div.entry.nested" : "div.entry",
      {},
      name,
      nested ? [drop, part.element] : [part.element, drop],
    );
    name.keyOf = () => null;
    row.read = () => [name.value.trim(), part.read()];
    list.append(row);
    return name;
  };
  const another = button("Add", () => add("").focus(), {
    look: "small add",
    symbol: "plus",
    "aria-label": `Add to ${keyOf()}`,
  });
  for (const pair of Object.entries(value)) add(...pair);
  if (field.required && !list.children.length) add("");
  const wants = field.each && field.item.wants && h("small.dim", {}, `Its number or name, then ${field.item.wants}.`);
  const filled = () => [...list.children].map((row) => row.read()).filter(([key, got]) => key || got !== undefined);
  return {
    element: h("div.named", {}, list, wants, another),
    read: () => entries(filled().map(([key, got]) => [key, got ?? (nested ? {} : "")])),
  };
}

// `found` is a promise of the ports that this computer has.
function offers(found, input) {
  const element = h("div.offers", {}, h("small.dim", {}, "Looking for ports…"));
  const offer = (name) => button(name, () => (input.value = name), { look: "small" });
  found.then((names) => {
    const words = names.length ? "Found:" : "None was found. Plug it in, or type part of its name.";
    element.replaceChildren(h("small.dim", {}, words), ...names.map(offer));
  });
  return element;
}
