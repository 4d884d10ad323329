// The room's frame: the steps, undo, the lock, notices and the job in progress.

import { link } from "../link.js";
import { recordingKey, recordingView } from "./bringing.js";
import { button, h, iconButton, patch } from "./dom.js";
import { player } from "./player.js";
import * as cues from "./step-cues.js";
import * as record from "./step-record.js";
import * as sections from "./step-sections.js";
import * as show from "./step-show.js";
import * as trial from "./step-try.js";
import { complain, connect, inTurn, settled, stopJob, store, tell } from "./store.js";
import { capital, count } from "./words.js";

const STEPS = new Map(Object.entries({ record, sections, cues, try: trial, show }));
const GOOD_NEWS_MS = 6000;
const CUT_OFF = {
  lost: "stagebridge cannot be reached. This page goes on when it is back.",
  refused: "This link is no longer good. Scan the new QR code.",
};

const stepName = () => (STEPS.has(location.hash.slice(1)) ? location.hash.slice(1) : "record");
const step = () => STEPS.get(stepName());

async function travel(way) {
  await step().settle?.();
  await settled();
  const what = store.state[way];
  if (what) inTurn(way).then(() => tell([`${way === "undo" ? "Undone" : "Redone"}: ${what}.`], true), complain);
}

function header() {
  const { name, file, songs } = store.state;
  const tab = (id, n) =>
    h(
      "a",
      { href: `#${id}`, "aria-current": id === stepName() ? "step" : null },
      h("span.number", {}, String(n + 1)),
      " ",
      capital(id),
    );
  const history = (way) => {
    const what = store.state[way];
    return iconButton(way, capital(way), () => travel(way), {
      "aria-disabled": !what,
      title: capital(what ? `${way}: ${what}` : way),
    });
  };
  return h(
    "header",
    {},
    h(
      "div.brand",
      {},
      h("b", {}, name || "Rehearsal room"),
      h("small.dim", {}, songs.length ? `Saved in ${file}` : "stagebridge"),
    ),
    h("nav", { "aria-label": "Steps" }, [...STEPS.keys()].map(tab)),
    h("div.history", {}, history("undo"), history("redo")),
  );
}

function banners() {
  const { on, locked, problems } = store.state;
  const toggle = () => inTurn("lock", () => ({ locked: !locked })).catch(complain);
  const lock = [
    h("p.grow", {}, locked ? "A show is on, so editing is locked." : "A show is on, and it takes each change at once."),
    h(
      "div.tools",
      {},
      button(locked ? "Unlock" : "Lock", toggle, { look: "small free" }),
      h("a.button.small", { href: "/" }, "Stage"),
    ),
  ];
  const mistakes = [
    h("p.grow", {}, `The show has ${count(problems.length, "mistake")}.`),
    h("a.button.small", { href: "#show" }, problems.length > 1 ? "List them" : "Show it"),
  ];
  return h(
    "div",
    {},
    CUT_OFF[link.state] && h("div.banner.bad", { role: "alert" }, h("p", {}, CUT_OFF[link.state])),
    on && h("div.banner", {}, lock),
    problems.length > 0 && stepName() !== "show" && h("div.banner.bad", {}, mistakes),
  );
}

let timed = null;
function floating() {
  const { notice, job, upload } = store;
  if (notice?.good && notice !== timed) setTimeout(() => store.notice === notice && tell(null), GOOD_NEWS_MS);
  timed = notice;
  const work = upload ?? (job?.text && job.kind !== "learn" && job);
  const stop = button("Stop", work?.stop ?? (() => stopJob(work.kind)), { look: "small free" });
  const bar = work && h("progress", { "aria-label": work.text, ...(work.share !== null && { value: work.share }) });
  return h(
    "div.floating",
    {},
    h(
      "div",
      { role: "alert", id: "notice" },
      notice &&
        h(
          "div.toast",
          { class: notice.good ? null : "bad" },
          h(
            "div.grow",
            {},
            notice.messages.map((text) => h("p", {}, text)),
          ),
          iconButton("cross", "Dismiss", () => tell(null), { look: "quiet free" }),
        ),
    ),
    work && h("div.toast", {}, h("div.grow", {}, h("p", {}, `${work.text}…`), bar), stop),
  );
}

let [drawing, again, wasRecording] = [false, false, false];
store.draw = () => {
  // Removing a field that has the focus fires its events, which may ask for a drawing in the middle of this one.
  again = drawing;
  if (drawing || !store.state) return;
  drawing = true;
  try {
    draw();
  } finally {
    drawing = false;
  }
  if (again) store.draw();
};

function draw() {
  const recording = store.job?.recording;
  const main = h("main.stack", {}, recording ? recordingView(recording) : step().view());
  const page = h("div", { id: "room" }, header(), banners(), main, floating());
  if (store.state.locked)
    for (const control of page.querySelectorAll(":is(button, input, select):not(.free)")) control.disabled = true;
  patch(document.getElementById("room"), page);
  if (Boolean(recording) !== wasRecording) store.focus = recording ? "stop-recording" : "title";
  wasRecording = Boolean(recording);
  if (store.focus) document.getElementById(store.focus)?.focus();
  store.focus = null;
}

function enterStep() {
  player.pause();
  link.want("room-pedal", stepName() === "sections");
  document.activeElement.blur();
  store.focus = "title";
  store.draw();
  scrollTo(0, 0);
}

function onKey(event) {
  if (!store.state || document.querySelector("dialog[open]") || event.altKey) return;
  if (!event.ctrlKey && !event.metaKey) return store.job?.recording ? recordingKey(event) : step().key?.(event);
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!way || event.target.matches("input")) return;
  event.preventDefault();
  travel(way);
}

// A file may be dropped anywhere. Left to itself, the browser would leave the page to show it.
function onFiles(event) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  const files = [...event.dataTransfer.files];
  if (event.type === "drop" && files.length && !store.holding) (step().drop ?? record.drop)(files);
}

addEventListener("hashchange", enterStep);
addEventListener("resize", store.draw);
addEventListener("keydown", onKey, true);
for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onFiles);
link.want("room-pedal", stepName() === "sections");
connect().catch((error) => document.getElementById("room").append(h("p.problem.panel", {}, error.message)));
