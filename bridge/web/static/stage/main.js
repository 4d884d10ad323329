// The stage page: joins its parts to the link.

import { link } from "../link.js";
import { keepAwake } from "./awake.js";
import { mountControls } from "./controls.js";
import { draw } from "./display.js";
import { mountKeys } from "./keys.js";
import { mountMenu } from "./menu.js";
import { mountPlaces } from "./places.js";
import { follow } from "./state.js";
import { mountViews } from "./views.js";

const state = follow(link, update);
const updateControls = mountControls(link, state);

function update() {
  draw(state);
  updateControls();
}

mountPlaces(link, state);
mountKeys(link, state, mountViews(link));
mountMenu(state, keepAwake());
update();
