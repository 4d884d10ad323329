// The stage page: its three views, and the parts that they share.

import { mount as mountHearing } from "../hearing.js";
import { link } from "../link.js";
import { mount as mountScore } from "../score.js";
import { keepAwake } from "./awake.js";
import { mountControls } from "./controls.js";
import { draw } from "./display.js";
import { $ } from "./dom.js";
import { mountKeys } from "./keys.js";
import { mountMenu } from "./menu.js";
import { mountPlaces } from "./places.js";
import { follow } from "./state.js";

const VIEWS = ["stage", "score", "hearing"];

const state = follow(link, () => {
  draw(state);
  updateControls();
});
const updateControls = mountControls(link, state);
const score = mountScore($("score"), link);
const hearing = mountHearing($("hearing"), link);
const tabs = document.querySelectorAll("nav [data-view]");

// The view is in the address, so that a reload or a bookmark comes back to it.
function showView(wanted) {
  const view = VIEWS.includes(wanted) ? wanted : "stage";
  document.body.dataset.view = view;
  for (const name of VIEWS) $(name).hidden = name !== view;
  for (const tab of tabs) {
    if (tab.dataset.view === view) tab.setAttribute("aria-current", "page");
    else tab.removeAttribute("aria-current");
  }
  history.replaceState(null, "", view === "stage" ? location.pathname : `#${view}`);
  hearing.show(view === "hearing");
}

// A foot that means to turn a page must never fire a cue: not even in a song that has no score, between two that do.
function turn(direction) {
  const { view } = document.body.dataset;
  if (view === "score") score.turn(direction);
  else if (score.available()) showView("score");
  else return view !== "stage";
  return true;
}

for (const tab of tabs) tab.onclick = () => showView(tab.dataset.view);
window.addEventListener("hashchange", () => showView(location.hash.slice(1)));
showView(location.hash.slice(1));
mountPlaces(link, state);
mountKeys(link, state, turn);
mountMenu(state, keepAwake());
draw(state);
updateControls();
