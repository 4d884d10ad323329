// Times, counts, names and actions, as they are shown.

const HUES = [200, 25, 145, 290, 50, 340, 175, 250];

export function clock(seconds, decimals = 0) {
  const rounded = Number(seconds.toFixed(decimals));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(decimals).padStart(decimals ? 3 + decimals : 2, "0")}`;
}

export const count = (number, thing) => `${number} ${thing}${number === 1 ? "" : "s"}`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const fileName = (path) => path.split("/").at(-1);
export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

// "01 night-train.wav" is Night train.
export function titleOf(path) {
  const stem = fileName(path).replace(/\.[^.]*$/, "");
  const words = stem.replace(/^\d{1,2}(?: ?[-._] ?| )(?=\D)/, "").replace(stem.includes(" ") ? /_+/g : /[-_]+/g, " ");
  return capital(words.trim()) || "Untitled";
}

// "chorus 2" is of the family "chorus". Sections that nobody has named are of none.
export const family = (section) => (/^section \d+$/.test(section) ? section : section.replace(/ \d+$/, ""));

export function hueOf(song, section) {
  const families = [...new Set(song.sections.map(({ name }) => family(name)))];
  return HUES[Math.max(families.indexOf(family(section)), 0) % HUES.length];
}

export function spell(value, between = " ") {
  if (Array.isArray(value)) return value.map((item) => spell(item, between)).join(", ");
  if (!isTable(value)) return value;
  const pair = ([key, inner]) => {
    if (key === "send" || key === "args") return spell(inner);
    return inner === "true" || inner === "" ? key : key + between + spell(inner, ": ");
  };
  return Object.entries(value).map(pair).join(", ");
}

// Whom an action is for. A device may be called "delay", but then a table follows.
export function targetOf(action) {
  const isTiming = (key) => ["delay", "lead", "once"].includes(key) && !isTable(action[key]);
  return Object.keys(action).find((key) => !isTiming(key));
}

export function actionWords(action) {
  const target = targetOf(action);
  if (target === undefined) return ["?", spell(action)];
  const { [target]: said, ...beside } = action;
  return [target, [spell(said), spell(beside)].filter(Boolean).join(", ")];
}
