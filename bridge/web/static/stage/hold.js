// A button that a stray touch does not work: a finger or a mouse must hold it down. A key works it at once.

import { toast } from "./dom.js";

export const HOLD_MS = 400; // longer than a brush or a tap, and shorter than a beat

// `plan()` is asked as the press begins, and gives {act, ms}: a press means what the button said at that moment.
// With ms 0, it acts as the finger lifts, however long that took.
export function holdable(button, plan) {
  let press = null;
  const end = () => {
    clearTimeout(press?.timer);
    press = null;
    button.classList.remove("held");
  };
  const isOver = ({ clientX: x, clientY: y }) => {
    const box = button.getBoundingClientRect();
    return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  };
  const finish = () => {
    const { act } = press;
    end();
    if (button.disabled) return;
    navigator.vibrate?.(30);
    act();
  };

  button.addEventListener("pointerdown", (event) => {
    if (button.disabled || event.button !== 0) return;
    end();
    press = { ...plan(), pointer: event.pointerId, began: event.timeStamp };
    if (!press.ms) return;
    if (!event.isPrimary) return end();
    button.style.setProperty("--hold", `${press.ms}ms`);
    button.classList.add("held");
    // A busy screen may run this timer before it tells of a finger that lifted long ago, so that gets a turn first.
    press.timer = setTimeout(() => (press.timer = setTimeout(finish, 20)), press.ms);
  });
  // A second touch is a hand or a sleeve.
  window.addEventListener("pointerdown", (event) => press?.ms && event.pointerId !== press.pointer && end());
  window.addEventListener("pointermove", (event) => event.pointerId === press?.pointer && !isOver(event) && end());
  window.addEventListener("pointerup", (event) => {
    if (event.pointerId !== press?.pointer) return;
    if (event.timeStamp - press.began >= press.ms) return finish();
    end();
    toast(`Hold "${button.textContent}" down for a moment`);
  });
  window.addEventListener("pointercancel", end);
  window.addEventListener("blur", end);
  button.addEventListener("contextmenu", (event) => event.preventDefault());
  button.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
  button.addEventListener("click", (event) => event.detail === 0 && !event.pointerType && plan().act());
}

export function guarded(button, act, ms = HOLD_MS) {
  button.classList.add("guarded");
  holdable(button, () => ({ act, ms }));
}
