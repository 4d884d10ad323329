// The form of a pedal, which fills itself in when the pedal is pressed.

import { link } from "../link.js";
import { openDialog } from "./dialog.js";
import { button, h } from "./dom.js";
import { formFields, withFields } from "./fields.js";
import { keyName } from "./parts.js";
import { portsFound } from "./ports.js";
import { edit, job, remove, stopJob, store } from "./store.js";

const TURNER_KEYS = ["left", "right", "up", "down", "pageup", "pagedown", "space", "enter"];
const PRESSES = 3;

export const pedalOffer = () =>
  !store.state.pedals.length && button("Learn the pedal", () => editPedal(null), { look: "link" });

// A `number` of null learns a new one.
export function editPedal(number) {
  const pedal = store.state.pedals[number];
  const form = withFields(store.forms.pedal, {
    does: { placeholder: "pause (the usual)", doc: "" },
    midi: { found: portsFound()("midi-input") },
  });
  const [place, status] = [h("div"), h("p.grow", { role: "status" }, "Let it find out what the pedal sends.")];
  const again = button("Learn", learn, { look: "small" });
  let [fields, learning, strokes] = [null, false, []];
  const fill = (value) => place.replaceChildren((fields = formFields(form, value)).element);

  function finish(text, value) {
    learning = again.hidden = false;
    status.textContent = text;
    if (!value) return;
    const { does } = fields.read();
    fill({ ...value, ...(does && { does }) });
  }

  async function learn() {
    [learning, again.hidden, strokes, status.textContent] = [true, true, [], "One moment…"];
    dialog.focus();
    const answer = await job("learn").catch((error) => ({ error }));
    if (answer.value) finish("That is your pedal. Save it.", answer.value);
    else if (answer.error && learning) {
      again.hidden = false;
      status.textContent = `${answer.error.message} A Bluetooth page turner needs no MIDI: press it three times now.`;
    }
  }

  // A page turner types into this page, where the server cannot hear it.
  function onkeydown(event) {
    if (!learning || event.target !== dialog || !TURNER_KEYS.includes(keyName(event))) return;
    event.preventDefault();
    if (!event.repeat) strokes = [...strokes.filter((name) => name === keyName(event)), keyName(event)];
    if (strokes.length < PRESSES) return;
    stopJob("learn");
    finish("That is a page turner. Save it.", { key: strokes[0] });
  }

  const stopHearing = link.on("room-job", ({ job: now }) => {
    if (learning && now?.kind === "learn" && now.text && status.textContent !== now.text) status.textContent = now.text;
  });
  fill(pedal?.value ?? {});
  const dialog = openDialog({
    title: "The pedal",
    content: [h("div.note.bar", {}, status, again), place],
    save: () => edit("set_pedal", { pedal: number, value: fields.read() }),
    tools: [pedal && ["Remove", () => remove("remove_pedal", { pedal: number }, "The pedal"), "danger"]],
    mistakes: pedal?.problems,
    onClose() {
      stopHearing();
      if (learning) stopJob("learn");
    },
  });
  Object.assign(dialog, { tabIndex: -1, onkeydown });
  if (!pedal) learn();
}
