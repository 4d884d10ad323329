// Go to a song or a section: choose it, then confirm, so that no single touch fires a cue.

import { order } from "./controls.js";
import { open } from "./dialogs.js";
import { $, make } from "./dom.js";

export function mountPlaces(link, state) {
  const [dialog, go] = [$("places"), $("go")];

  function place(song, section) {
    const button = make("button", {}, section ?? "standby");
    button.setAttribute("aria-label", `${song}: ${section ?? "standby"}`);
    button.setAttribute("aria-pressed", false);
    if (song === state.at.song && section === state.at.section) button.setAttribute("aria-current", "true");
    button.onclick = (event) => {
      dialog.querySelector('[aria-pressed="true"]')?.setAttribute("aria-pressed", false);
      button.setAttribute("aria-pressed", true);
      go.textContent = `Go to ${button.getAttribute("aria-label")}`;
      go.disabled = false;
      go.onclick = () => {
        order(link, { do: "goto", song, section });
        dialog.close();
      };
      if (event.detail === 0) go.focus(); // by keyboard, it may be a hundred tabs away
    };
    return button;
  }

  function songPlaces({ name, sections }, number) {
    const buttons = [null, ...sections].map((section) => place(name, section));
    return make("section", {}, make("h3", {}, `${number + 1}. ${name}`), make("div", {}, ...buttons));
  }

  $("goto").onclick = () => {
    $("songs").replaceChildren(...state.show.songs.map(songPlaces));
    go.textContent = "Choose a place";
    go.disabled = true;
    open(dialog);
    dialog.querySelector("[aria-current]")?.scrollIntoView({ block: "center" });
  };
  for (const name of ["show", "link"]) link.on(name, () => dialog.close());
}
