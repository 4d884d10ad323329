// Writing to the page. Names only ever go in as text.

const TOAST_MS = 2500;
const SMALLEST_PX = 16;
const WORTH_WRAPPING = 1.4; // times as large; for less, "chorus 1" reads better on one line

export const $ = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// True if it has changed.
export function write(element, text) {
  if (element.textContent === text) return false;
  element.textContent = text;
  return true;
}

// Builds the children anew only when `data` has changed.
const drawn = new WeakMap();
export function fill(element, data, build) {
  const key = JSON.stringify(data);
  if (drawn.get(element) === key) return;
  drawn.set(element, key);
  element.replaceChildren(...build());
}

// The largest type in which the text fits its parent, breaking no word if that can be helped.
export function fit(element) {
  const box = element.parentElement;
  if (!box.clientHeight) return;
  const fits = () => element.offsetHeight <= box.clientHeight && element.scrollWidth <= box.clientWidth;
  const largest = (whiteSpace) => {
    element.style.whiteSpace = whiteSpace;
    let [small, large] = [SMALLEST_PX, Math.min(box.clientHeight, box.clientWidth / 3)];
    while (large - small > 1) {
      const size = (small + large) / 2;
      element.style.fontSize = `${size}px`;
      if (fits()) small = size;
      else large = size;
    }
    return Math.floor(small);
  };
  element.classList.remove("cramped");
  const [line, lines] = [largest("nowrap"), largest("normal")];
  const wraps = line === SMALLEST_PX || lines > line * WORTH_WRAPPING;
  Object.assign(element.style, { whiteSpace: wraps ? "normal" : "nowrap", fontSize: `${wraps ? lines : line}px` });
  element.classList.toggle("cramped", !fits());
}

let toastTimer = 0;
export function toast(text) {
  const element = $("toast");
  (document.querySelector("dialog[open]") ?? document.body).append(element);
  element.textContent = text;
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.hidden = true), TOAST_MS);
}
