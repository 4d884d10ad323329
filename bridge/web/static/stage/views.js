// Which view shows, and what a page turner does in it.

import { mount as mountHearing } from "../hearing.js";
import { mount as mountScore } from "../score.js";
import { $ } from "./dom.js";

const PANES = { stage: ["stage"], both: ["stage", "score"], score: ["score"], hearing: ["hearing"] };
const WIDE = matchMedia("(min-width: 960px) and (min-height: 560px) and (min-aspect-ratio: 5/4)"); // room for both
const UPRIGHT = matchMedia("(orientation: portrait)");

export function mountViews(link) {
  const score = mountScore($("score"), link);
  const hearing = mountHearing($("hearing"), link);
  const tabs = document.querySelectorAll("nav [data-view]");
  const { body } = document;
  let scored = false; // whether any song has a score, as of the last show that was on

  // The choice is in the address, so that a reload or a bookmark comes back to it.
  function current() {
    const chosen = location.hash.slice(1);
    if (!Object.keys(PANES).includes(chosen)) return scored && WIDE.matches ? "both" : "stage";
    return chosen === "both" && !WIDE.matches ? "score" : chosen;
  }

  function show() {
    const view = current();
    body.dataset.view = view;
    body.classList.toggle("slim", !PANES[view].includes("stage"));
    body.classList.toggle("tall", view === "both" || (view === "stage" && UPRIGHT.matches));
    for (const pane of ["stage", "score", "hearing"]) $(pane).hidden = !PANES[view].includes(pane);
    for (const tab of tabs) {
      tab.hidden = tab.dataset.view === "both" && view !== "both" && !(scored && WIDE.matches);
      if (tab.dataset.view === view) tab.setAttribute("aria-current", "page");
      else tab.removeAttribute("aria-current");
    }
    hearing.show(view === "hearing");
  }

  function choose(view) {
    history.replaceState(null, "", `#${view}`);
    show();
  }

  for (const tab of tabs) tab.onclick = () => choose(tab.dataset.view);
  for (const shape of [WIDE, UPRIGHT]) shape.addEventListener("change", show);
  window.addEventListener("hashchange", show);
  link.on("show", ({ running, scores }) => {
    if (running) scored = scores;
    show();
  });
  show();

  return {
    // A foot that means to turn a page must never fire a cue: not even in a song without a score, between two with one.
    turnerJob: () => (scored ? "pages" : current() === "stage" ? "sections" : null),
    turn(direction) {
      if (!$("score").hidden) score.turn(direction);
      else if (score.available()) choose("both");
    },
  };
}
