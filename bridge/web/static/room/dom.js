// Building elements, and bringing the page into line with them. Names only ever go in as text.

const SVG = new Set(["svg", "path"]);
const ICONS = {
  play: "M8 5l11 7-11 7z",
  pause: "M8 5v14M16 5v14",
  stop: "M7 7h10v10H7z",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  cross: "M6 6l12 12M18 6L6 18",
  up: "M6 14l6-6 6 6",
  down: "M6 10l6 6 6-6",
  undo: "M9 5L4 10l5 5M4 10h10a5 5 0 010 10h-3",
  redo: "M15 5l5 5-5 5M20 10H10a5 5 0 000 10h3",
  flag: "M6 21V4h12l-3 4.5L18 13H6",
  upload: "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
  mic: "M9 6a3 3 0 016 0v5a3 3 0 01-6 0zM5 11a7 7 0 0014 0M12 18v3",
  sliders: "M4 8h9M17 8h3M15 5v6M4 16h3M11 16h9M9 13v6",
  tick: "M5 13l4 4L19 7",
  next: "M5 12h14M13 6l6 6-6 6",
};

// h("p.dim", {id}, "text", child). A child that is false, null or "" holds its place, so that its siblings keep theirs.
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = SVG.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  element.append(...children.flat().map((child) => child || ""));
  element.given = {};
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on") || name === "value") element[name] = element.given[name] = value;
    else if (name === "style") for (const pair of Object.entries(value)) element.style.setProperty(...pair);
    else if (name.startsWith("aria-")) value == null || element.setAttribute(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  if (classes.length) element.classList.add(...classes);
  return element;
}

export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true, "data-icon": name }, h("path", { d: ICONS[name] }));

// `options.look` holds its classes. With the class "free" it works while editing is locked.
export function button(text, onclick, { look, symbol, ...properties } = {}) {
  return h("button", { type: "button", class: look, onclick, ...properties }, symbol && icon(symbol), text);
}

export function iconButton(symbol, label, onclick, { look = "quiet", ...properties } = {}) {
  return button("", onclick, { symbol, look: `${look} square`, "aria-label": label, title: label, ...properties });
}

export const problems = (messages, properties = {}) =>
  messages.length > 0 &&
  h(
    "div.problems",
    properties,
    messages.map((text) => h("p.problem", {}, text)),
  );

export const warnings = (messages) => messages.map((text) => h("p.note.warning", {}, text));

export const isBeingTyped = (element) =>
  element === document.activeElement && element.type === "text" && element.value !== element.given?.value;

// Elements stay where they can, and with them the focus, the scrolling and a press that has begun.
export function patch(old, fresh) {
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old.nodeType === Node.TEXT_NODE) return old.data === fresh.data || (old.data = fresh.data);
  const typing = old.id === fresh.id && isBeingTyped(old);
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) === value) continue;
    if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
  const [olds, freshes] = [[...old.childNodes], [...fresh.childNodes]];
  freshes.forEach((child, n) => (n < olds.length ? patch(olds[n], child) : old.append(child)));
  for (const extra of olds.slice(freshes.length)) extra.remove();
  for (const name of Object.keys({ ...old.given, ...fresh.given })) {
    const value = fresh.given[name] ?? null;
    if (old[name] !== value && !(name === "value" && typing)) old[name] = value;
  }
  old.given = fresh.given;
}
