// The audio inputs and MIDI ports of the computer that runs the show.

import { ask } from "./store.js";

// Looked for anew each time that a form opens, as gear may have been plugged in since.
export function portsFound() {
  let asked;
  return (kind) => (asked ??= ask("/room/ports").catch(() => ({}))).then((ports) => ports[kind] ?? []);
}
