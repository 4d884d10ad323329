// The keyboard, and page turners, which are keyboards.

import { order, step } from "./controls.js";

const USUAL = { space: "pause", n: "next", p: "previous", escape: "panic" }; // as in the terminal
const TURNS = { right: 1, down: 1, pagedown: 1, left: -1, up: -1, pageup: -1 };
const BOUNCE_MS = 150; // no foot presses twice so fast
const ESCAPE_AGAIN_MS = 1500; // an Esc so soon after one that closed something was meant for the same thing
const JOBS = { pause: "pause, and resume", next: "next section", previous: "previous section", panic: "panic" };

// As a setlist names it.
const nameOf = ({ key }) => (key === " " ? "space" : key.toLowerCase().replace(/^arrow/, ""));

export function keyHelp({ hello, show }) {
  const turns = ["Page turner", "turns the score on this screen"];
  if (hello.role !== "full") return [turns];
  const named = (key) => (key === "escape" ? "Esc" : key[0].toUpperCase() + key.slice(1));
  const rows = Object.entries({ ...USUAL, ...show.keys }).map(([key, job]) => [named(key), JOBS[job]]);
  return [...rows, show.scores ? turns : ["Page turner", "next and previous section, in the stage view"]];
}

export function mountKeys(link, state, views) {
  const pressedAt = new Map();
  let closedAt = -Infinity;
  let byPointer = false;

  // A button that was touched must not keep the focus, or the space bar would press it again.
  const letGo = (event) => event.target.closest?.("button, summary")?.blur();
  document.addEventListener("click", (event) => event.detail > 0 && letGo(event), true);
  document.addEventListener("pointerup", letGo, true);
  document.addEventListener("mousedown", (event) => event.target.closest?.("button") && event.preventDefault());
  document.addEventListener("pointerdown", () => (byPointer = true), true);
  document.addEventListener("change", (event) => byPointer && event.target.blur());
  document.addEventListener("fullscreenchange", () => (closedAt = performance.now()));

  document.addEventListener("keydown", (event) => {
    byPointer = false;
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented || !event.key) return;
    const [name, now] = [nameOf(event), performance.now()];
    const inDialog = document.querySelector("dialog[open]");
    if (name === "escape" && (inDialog || document.fullscreenElement || now - closedAt < ESCAPE_AGAIN_MS)) {
      closedAt = now;
      return;
    }
    if (event.target.closest("input, select, textarea")) return;
    if ((name === "space" || name === "enter") && event.target.closest("button, a, summary")) return;

    const steers = state.hello.role === "full";
    const pedal = steers ? state.show.keys[name] : undefined;
    const job = pedal ?? (steers ? USUAL[name] : undefined);
    const turner = TURNS[name] && views.turnerJob();
    if (!job && !turner) return;
    if (inDialog && !pedal && job !== "pause") return;
    event.preventDefault();
    const bounced = event.timeStamp - (pressedAt.get(name) ?? -Infinity) < BOUNCE_MS;
    pressedAt.set(name, event.timeStamp);
    if (event.repeat || bounced) return;

    if (job === "pause") order(link, { do: state.on ? "toggle" : "pause" });
    else if (job) order(link, job === "panic" ? { do: job } : step(job, state));
    else if (turner === "pages") views.turn(TURNS[name]);
    else if (steers) order(link, step(TURNS[name] > 0 ? "next" : "previous", state));
  });
}
