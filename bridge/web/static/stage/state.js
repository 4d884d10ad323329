// How the show stands, as far as its events tell.

const WARNING_MS = 30000;

const NOWHERE = { song: null, section: null, progress: 0, next: null, next_in: null, level: -100 };
const NO_SHOW = { phase: "idle", running: false, problems: [], name: null, songs: [], devices: [], keys: {} };

const fresh = () => ({
  at: NOWHERE,
  status: "waiting",
  source: "none",
  paused: false,
  panic: false,
  stopped: false,
  bpm: null,
  page: null,
  warning: null,
  down: new Map(),
});

// `changed(state)` is called after each change. `state.on` is true only while a show runs and its events are live.
export function follow(link, changed) {
  const state = { ...fresh(), show: NO_SHOW, hello: {}, link: link.state, on: false };
  let warningTimer = 0;
  const update = (changes) => {
    Object.assign(state, changes);
    state.on = state.link === "live" && state.show.running && !state.stopped;
    changed(state);
  };
  // It stands until the next `position`.
  const cued = ({ song, section = null, found_transpose = 0 }) => {
    const sections = state.show.songs.find(({ name }) => name === song)?.sections ?? [];
    const next = sections[sections.indexOf(section) + 1] ?? null;
    return { at: { ...NOWHERE, song, section, next, found_transpose, level: state.at.level }, panic: false };
  };
  const meanings = {
    link: (message) => ({ link: message.state }),
    hello: (hello) => ({ ...fresh(), hello }),
    show: (show) => (show.running ? { show } : { ...fresh(), show }),
    stop: () => ({ stopped: true }),
    position: (at) => ({ at }),
    section: cued,
    standby: cued,
    restore: ({ paused, page }) => ({ paused, page: page > 1 ? page : null }),
    reload: () => ({ warning: null }),
    status: ({ status }) => ({ status }),
    input: ({ source }) => ({ source }),
    pause: () => ({ paused: true }),
    resume: () => ({ paused: false, panic: false }),
    panic: () => ({ panic: true }),
    tempo: ({ bpm }) => ({ bpm }),
    page: ({ page }) => ({ page }),
    device({ device, ok, message }) {
      if (ok) state.down.delete(device);
      else state.down.set(device, message);
    },
    warning({ message }) {
      clearTimeout(warningTimer);
      warningTimer = setTimeout(() => update({ warning: null }), WARNING_MS);
      return { warning: message };
    },
  };
  for (const [name, meaning] of Object.entries(meanings)) link.on(name, (message) => update(meaning(message)));
  return state;
}
