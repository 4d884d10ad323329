// Opening and closing the dialogs.

const FORGOTTEN_MS = 30000; // one that a stray touch has opened must not hide the show for good

let timer = 0;
const closeLater = () => {
  clearTimeout(timer);
  timer = setTimeout(() => document.querySelector("dialog[open]:not(#screens)")?.close(), FORGOTTEN_MS);
};

export function open(dialog) {
  document.querySelector("dialog[open]")?.close();
  dialog.showModal();
  closeLater();
}

for (const dialog of document.querySelectorAll("dialog")) {
  for (const name of ["pointerdown", "keydown", "scroll"]) dialog.addEventListener(name, closeLater, true);
  dialog.querySelector("[data-close]").onclick = () => dialog.close();
}
