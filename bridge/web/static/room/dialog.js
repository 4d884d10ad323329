// A form in a dialog. It closes once it is saved; until then, each mistake stands beside its field.

import { button, h, problems } from "./dom.js";
import { Refusal, complain, store } from "./store.js";

// `save()` gives a promise. `tools` are [text, action, look], each of which closes the dialog first.
export function openDialog({ title, content, save, tools = [], mistakes = [], onClose }) {
  const general = h("div.problems", { role: "alert" });
  const tool = ([text, action, look]) => button(text, () => [dialog.close(), action()], { look });
  const submit = h("button.primary", {}, "Save");
  const footer = h(
    "footer",
    {},
    h("div.tools", {}, tools.filter(Boolean).map(tool)),
    h(
      "div.tools",
      {},
      button("Cancel", () => dialog.close()),
      submit,
    ),
  );
  let saving = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (saving) return;
    saving = true;
    try {
      await save();
      dialog.close();
    } catch (error) {
      if (error instanceof Refusal && !error.isConflict) return showMistakes(form, general, error.messages);
      dialog.close();
      complain(error);
    } finally {
      saving = false;
    }
  }
  function onclose() {
    dialog.remove();
    store.holding = false;
    onClose?.();
    store.draw();
  }
  const form = h("form.stack", { onsubmit }, h("h2", { id: "dialog-title" }, title), content, general, footer);
  const dialog = h("dialog", { "aria-labelledby": "dialog-title", onclose }, form);
  document.body.append(dialog);
  store.holding = true;
  dialog.showModal();
  showMistakes(form, general, mistakes);
  return dialog;
}

function showMistakes(form, general, messages) {
  for (const old of form.querySelectorAll(".beside")) old.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
  general.replaceChildren();
  for (const [n, message] of messages.entries()) {
    const control = controlOf(form, message);
    const told = problems([message], { id: `mistake-${n}`, role: "alert" });
    if (!control) {
      general.append(...told.children);
      continue;
    }
    told.classList.add("beside");
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-errormessage", told.id);
    if (control.parentElement.matches(".entry")) control.parentElement.append(told);
    else control.after(told);
    control.closest("details")?.setAttribute("open", "");
  }
  form.querySelector("[aria-invalid]")?.focus();
}

// A mistake quotes the key or the value that it is about, before any others that it offers.
function controlOf(form, message) {
  const scored = [...form.querySelectorAll("input, select")].flatMap((control) => {
    const words = control.keyOf ? [control.keyOf(), control.value.trim()] : [];
    const places = words.map((word) => (word ? message.indexOf(`"${word}"`) : -1));
    const found = places.filter((place) => place >= 0);
    return found.length ? [{ control, rank: Math.min(...found) - 10 * found.length - (places[0] >= 0) }] : [];
  });
  return scored.sort((a, b) => a.rank - b.rank)[0]?.control;
}
