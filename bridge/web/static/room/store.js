// The room's state, and the orders that change it. The files on disk are the truth: this is only their latest view.

import { link } from "../link.js";
import { isBeingTyped } from "./dom.js";

const PAGE = String(Math.random());
const HELD_MS = 300; // between looks at whether the user has finished
const GONE = "stagebridge cannot be reached. Check that it is still running.";

export const store = {
  state: null,
  forms: null,
  job: null,
  upload: null, // {text, share, stop}
  notice: null, // {messages, good}
  songNumber: 0,
  holding: false, // a drag or a form is under way, in the view that it began in
  focus: null, // the id to focus after the next drawing
  draw: () => {},
  get song() {
    return this.state.songs[this.number];
  },
  get number() {
    return Math.min(this.songNumber, this.state.songs.length - 1);
  },
};

export class Refusal extends Error {
  constructor(messages, { isConflict = false, onlyMissing = false } = {}) {
    super(messages.join(" "));
    Object.assign(this, { messages, isConflict, onlyMissing });
  }
}

export function answerOf(status, answer) {
  if (status === 200) return answer;
  const problems = answer?.problems ?? [{ message: GONE }];
  const messages = problems.map(({ message }) => message);
  throw new Refusal(messages, { isConflict: status === 409, onlyMissing: problems.every(({ missing }) => missing) });
}

export async function ask(path, body) {
  const options = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(path, options).catch(() => null);
  return answerOf(response?.status, await response?.json().catch(() => null));
}

export function tell(messages, good = false) {
  store.notice = messages?.length ? { messages, good } : null;
  store.draw();
}

export function complain(error) {
  if (!(error instanceof Refusal)) throw error;
  tell(error.messages);
}

function adopt(state) {
  if (!(state.read_at < store.state?.read_at)) store.state = state;
  store.draw();
}

const isHeld = () => store.holding || isBeingTyped(document.activeElement);
let refreshTimer = 0;

// What is being typed or dragged stays with the view that it began in, so that the server sees any conflict.
export async function refresh() {
  clearTimeout(refreshTimer);
  const state = isHeld() ? null : await ask("/room/state");
  if (isHeld() || !state) refreshTimer = setTimeout(() => refresh().catch(complain), HELD_MS);
  else adopt(state);
}

async function order(name, body, isEdit = true) {
  try {
    const answer = await ask(`/room/${name}?page=${PAGE}`, body);
    if (isEdit || !isHeld()) adopt(answer.state);
    else refresh().catch(complain);
    return answer;
  } catch (error) {
    refresh().catch(() => {});
    throw error;
  }
}

// One at a time, each on the outcome of the one before.
let queue = Promise.resolve();
export function inTurn(name, makeBody = () => ({})) {
  const done = queue.then(() => {
    store.notice = null;
    return order(name, makeBody());
  });
  queue = done.catch(() => {});
  return done;
}

export const settled = () => queue;

// `values` may be a function, which is asked when the edit's turn has come.
export const edit = (name, values) =>
  inTurn("edit", () => ({
    do: name,
    with: typeof values === "function" ? values() : values,
    revision: store.state.revision,
  }));

export const change = (name, values) => edit(name, values).catch(complain);

// A removal is not asked about, as it can be undone.
export const remove = (name, values, what) =>
  edit(name, values).then(() => tell([`${what} was removed. Undo brings it back.`], true), complain);

export async function job(name, body = {}) {
  await settled();
  tell(null);
  const { revision, opened_at } = store.state;
  return order(name, { ...body, revision, opened_at }, false);
}

const signal = (name, body) => ask(`/room/${name}?page=${PAGE}`, body).catch(complain);
export const stopJob = (kind) => signal("stop", { kind });
export const tap = () => signal("tap", {});

export async function connect() {
  link.want("room");
  link.on("link", () => store.state && store.draw());
  link.on("room-changed", ({ by }) => by === PAGE || refresh().catch(complain));
  link.on("room-job", (message) => {
    store.job = message.job;
    store.draw();
  });
  link.on("hello", () => {
    store.job = null;
    if (store.state) refresh().catch(complain);
  });
  store.forms = await ask("/room/forms");
  await refresh();
}
