// Draws a page of the score, half of each of two, or two side by side, and keeps the coming pictures ready.

import { make } from "./stage/dom.js";

const MOST_READY = 10; // a decoded page takes some 14 MB
const ROWS = 200; // at which a page's ink is measured
const CUT = { from: 0.35, at: 0.5, to: 0.6 }; // of the page's height: where a half turn may divide it
const A4 = Math.SQRT2; // height over width, of a page that has not come yet
const SPREAD_PAGES = 1.85; // a screen as wide as so many pages shows two, hardly smaller than one
const SPREAD_GAP_PX = 12;
const TYPE_PX = { least: 13, readable: 30, most: 76 };

const ready = new Map(); // by address: {image, ink}, or {failed}
let wanted = [];
let loading = false;

// One at a time, in the order given, so that the page that is needed now comes first.
export async function preload(pages, onload) {
  wanted = [...new Set(pages.map((page) => page?.picture).filter(Boolean))].slice(0, MOST_READY);
  for (const [address, { failed }] of ready) {
    if (!wanted.includes(address) || Date.now() - failed > 1500) ready.delete(address);
  }
  if (loading) return;
  loading = true;
  for (let address; (address = wanted.find((one) => !ready.has(one))); ) {
    const image = make("img", { src: address, draggable: false });
    const loaded = await image.decode().then(() => true, () => image.naturalWidth > 0);
    ready.set(address, loaded ? { image, ink: inkOf(image) } : { failed: Date.now() });
    onload(loaded);
  }
  loading = false;
}

export function fitsTwo(sheet, pages) {
  const image = pages.map(({ picture }) => ready.get(picture)?.image).find(Boolean);
  const fit = (sheet.clientWidth / sheet.clientHeight) * (image ? shapeOf(image) : A4);
  return pages.length > 1 && pages.every(({ picture }) => picture) && fit >= SPREAD_PAGES;
}

// With `old`, the top is the new page and the bottom the old one. `after` is the page of words that comes next.
export function drawSheet(sheet, { page, old, beside, after }) {
  if (page.lines) return drawWords(sheet, page, old?.lines ? old : null, after);
  const width = (sheet.clientWidth - (beside ? SPREAD_GAP_PX : 0)) / (beside ? 2 : 1);
  const paper = paperOf(page, old, width, sheet.clientHeight);
  if (!beside) return sheet.replaceChildren(paper);
  // Odd pages lie on the left and even ones on the right, so that no page moves while it is read.
  const pair = [paper, paperOf(beside, null, width, sheet.clientHeight)];
  const onLeft = page.number % 2 === beside.number % 2 ? beside.number % 2 === 0 : page.number % 2 === 1;
  paper.classList.add("score-open");
  const spread = make("div", { className: "score-spread" }, ...(onLeft ? pair : pair.reverse()));
  spread.style.gap = `${SPREAD_GAP_PX}px`;
  sheet.replaceChildren(spread);
}

function paperOf(page, old, mostWidth, mostHeight) {
  const { image, ink, failed } = ready.get(page.picture) ?? {};
  const under = image && ready.get(old?.picture);
  const leaves = [image, under?.image].filter(Boolean);
  const tallest = image ? Math.max(...leaves.map(shapeOf)) : A4;
  const width = Math.min(mostWidth, mostHeight / tallest);
  const paper = make("div", { className: "score-paper" }, ...leaves);
  Object.assign(paper.style, { width: `${width}px`, height: `${width * tallest}px` });
  if (!image) {
    const textContent = failed ? "This page could not be fetched. Trying again…" : "Fetching the page…";
    paper.append(make("p", { className: failed ? "problem" : "dim", textContent }));
    return paper;
  }
  Object.assign(image, { alt: page.name, className: "" });
  if (under?.image) {
    Object.assign(under.image, { alt: old.name, className: "score-old" });
    paper.style.setProperty("--cut", `${100 * gapOf(ink, under.ink)}%`);
    paper.classList.add("halved");
  }
  return paper;
}

function shapeOf(image) {
  return image.naturalHeight / image.naturalWidth;
}

function inkOf(image) {
  const context = make("canvas", { width: ROWS, height: ROWS }).getContext("2d", { willReadFrequently: true });
  context.imageSmoothingQuality = "high";
  context.drawImage(image, 0, 0, ROWS, ROWS);
  const { data } = context.getImageData(0, 0, ROWS, ROWS);
  const ink = new Array(ROWS).fill(0);
  for (let pixel = 0; pixel < ROWS * ROWS; pixel++) ink[Math.floor(pixel / ROWS)] += 1 - data[4 * pixel + 1] / 255;
  return ink;
}

// In the widest gap that both pages have: a narrow one may lie between a staff and its chords or words.
function gapOf(top, bottom) {
  const around = (row) => top.reduce((sum, ink, at) => sum + (ink + bottom[at]) * 0.5 ** Math.abs(at + 0.5 - row), 0);
  const cost = (row) => around(row) + Math.abs(row / ROWS - CUT.at);
  let best = CUT.at * ROWS;
  for (let row = CUT.from * ROWS; row <= CUT.to * ROWS; row++) if (cost(row) < cost(best)) best = row;
  return best / ROWS;
}

function drawWords(sheet, page, old, after) {
  const line = ({ text, heading }) => make(heading ? "h3" : "p", { textContent: text });
  const half = ({ lines }) => Math.ceil(lines.filter(({ heading }) => !heading).length / 2);
  const top = old ? page.lines.slice(0, half(page) + page.lines[0].heading) : page.lines;
  const words = make("div", { className: "score-words", dir: "auto" }, ...top.map(line));
  const first = after?.lines?.find(({ text, heading }) => text && !heading);
  if (old) {
    const rest = old.lines.slice(old.lines.length - half(old));
    words.append(make("div", { className: "score-old" }, ...rest.map(line)));
  } else if (first) {
    words.append(make("p", { className: "score-after", textContent: `${first.text.trim().replace(/[,.;:]$/, "")} …` }));
  }
  // Chords that were spaced out over their syllables stay there only in letters of one width.
  words.classList.toggle("spaced", page.lines.some(({ text }) => /\S {3,}\S/.test(text)));
  sheet.replaceChildren(words);
  if (fit(sheet, words, TYPE_PX.most) < TYPE_PX.readable && !words.classList.contains("spaced")) {
    words.classList.add("wrapped");
    fit(sheet, words, TYPE_PX.readable);
  }
}

function fit(sheet, words, most) {
  let [low, high] = [TYPE_PX.least, most];
  while (low < high) {
    const size = Math.ceil((low + high) / 2);
    words.style.fontSize = `${size}px`;
    if (words.offsetWidth <= sheet.clientWidth && words.offsetHeight <= sheet.clientHeight) low = size;
    else high = size - 1;
  }
  words.style.fontSize = `${low}px`;
  return low;
}
