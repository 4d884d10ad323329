// What the steps have in common: a heading, the choice of song, the way on, and the pedal's key.

import { button, h, icon } from "./dom.js";
import { store } from "./store.js";

export const heading = (title, text) =>
  h("div.heading", {}, h("h1", { id: "title", tabindex: -1 }, title), h("p.dim", {}, text));

export const onward = (step, text) =>
  h("p.onward", {}, h("a.button.primary", { href: `#${step}` }, text, icon("next")));

export const noSongs = () =>
  h("div.panel.nothing", {}, h("p", {}, "There is no song yet."), h("a.button", { href: "#record" }, "Record a take"));

export function songChoice() {
  const choose = (n) => () => {
    store.songNumber = n;
    store.draw();
  };
  const tab = ({ name }, n) => button(name, choose(n), { look: "free", "aria-pressed": n === store.number });
  return h("div.choice", { role: "group", "aria-label": "Song" }, store.state.songs.map(tab));
}

// As a setlist names it. A page turner is a keyboard.
export const keyName = ({ key }) => (key === " " ? "space" : key.toLowerCase().replace(/^arrow/, ""));
export const isPedalKey = (event) => store.state.pedals.some(({ value }) => value.key === keyName(event));
