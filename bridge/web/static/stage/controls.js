// The buttons that steer the show. They pass commands on, and change only when the daemon's events say so.

import { $, toast, write } from "./dom.js";
import { guarded, HOLD_MS, holdable } from "./hold.js";

const END_HOLD_MS = 1200;

export function order(link, command) {
  if (!link.send(command)) toast("No connection: that was not done");
}

// It names the place on the screen: if the follower gets there first, "next" must not skip a section.
export const step = (what, { at }) => ({ do: what, from: [at.song, at.section] });

// Gives the answer, or null once the trouble has been told.
export async function request(path, method = "POST") {
  try {
    const answer = await fetch(path, { method });
    const body = await answer.json();
    if (answer.ok) return body;
    toast(body.problems[0].message);
  } catch {
    toast("No connection: that was not done");
  }
  return null;
}

// Gives the function that brings them up to date.
export function mountControls(link, state) {
  const pauses = [$("pause"), $("strip-pause")];
  const press = (what) => () => order(link, { do: what });
  // Never "toggle": if the pedal has just paused, a finger on its way to the button must not resume.
  const pauseOrResume = () => (state.paused ? { act: press("resume"), ms: HOLD_MS } : { act: press("pause"), ms: 0 });
  for (const button of pauses) holdable(button, pauseOrResume);
  for (const [id, what] of [["previous", "previous"], ["forward", "next"]]) {
    $(id).classList.add("guarded");
    holdable($(id), () => {
      const command = step(what, state);
      return { act: () => order(link, command), ms: HOLD_MS };
    });
  }
  guarded($("panic"), press("panic"));
  guarded($("end"), async () => (await request("/show/end")) && $("menu").close(), END_HOLD_MS);
  // Why a show does not start comes with the `show` message.
  const start = (query) => () => fetch(`/show/start${query}`, { method: "POST" }).catch(() => null);
  $("start").onclick = start("");
  $("start-anyway").onclick = start("?allow-missing");
  link.on("ignored", ({ message }) => toast(message));

  return () => {
    const reachable = state.on || (state.link === "hung" && !state.stopped); // a pause is kept until the daemon wakes
    for (const button of pauses) {
      const resumes = state.on && state.paused;
      if (write(button.querySelector("span"), resumes ? "Resume" : "Pause")) {
        button.querySelector("use").setAttribute("href", resumes ? "#i-play" : "#i-pause");
      }
      button.classList.toggle("resumes", resumes);
      button.classList.toggle("guarded", resumes);
      button.disabled = !reachable || (!state.on && state.paused);
    }
    $("panic").disabled = !reachable;
    for (const id of ["previous", "forward", "goto", "end"]) $(id).disabled = !state.on;
    $("idle-actions").hidden = state.link !== "live" || state.show.phase !== "idle";
    $("start-anyway").hidden = !state.show.problems.some(({ missing }) => missing);
  };
}
