// What is seldom needed: full screen, the keys, and the links for other screens.

import { request } from "./controls.js";
import { open } from "./dialogs.js";
import { $, make } from "./dom.js";
import { guarded } from "./hold.js";
import { keyHelp } from "./keys.js";

const RENEW_HOLD_MS = 1200;
const MEANINGS = {
  watch: "For the band: it shows the stage and the score, and can change nothing.",
  full: "Whoever has this one can fire cues and edit the show. Keep it from the audience.",
};

export function mountMenu(state, howAwake) {
  $("more").onclick = () => {
    $("menu-title").textContent = state.show.name ?? "stagebridge";
    $("awake").textContent = howAwake();
    $("keys").replaceChildren(...keyHelp(state).flatMap(([key, job]) => [make("dt", {}, key), make("dd", {}, job)]));
    open($("menu"));
  };
  $("fullscreen").hidden = !document.fullscreenEnabled;
  $("fullscreen").onclick = () => {
    $("menu").close();
    (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()).catch(() => {});
  };
  mountSharing();
}

function mountSharing() {
  const choices = document.querySelectorAll("#shared [data-role]");
  let links = {};
  const show = (role) => {
    for (const choice of choices) choice.setAttribute("aria-pressed", choice.dataset.role === role);
    $("link-meaning").textContent = MEANINGS[role];
    $("code").src = links[role].code;
    $("secret-link").textContent = links[role].link;
  };
  const take = (answer) => {
    if (!answer) return false;
    links = answer;
    $("unshared").hidden = Boolean(links.watch);
    $("shared").hidden = !links.watch;
    if (links.watch) show("watch"); // the audience may be looking
    return true;
  };
  for (const choice of choices) choice.onclick = () => show(choice.dataset.role);
  $("share-option").textContent = `--web 0.0.0.0:${location.port || 80}`;
  $("share").onclick = async () => take(await request("/links", "GET")) && open($("screens"));
  guarded($("renew"), async () => take(await request("/links/renew")), RENEW_HOLD_MS);
}
