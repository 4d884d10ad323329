// The score: this screen's own part, open where the show says, or where it was turned by hand.

import { drawSheet, fitsTwo, preload } from "./score-sheet.js";
import { make } from "./stage/dom.js";

const CHOICES = "stagebridge.score";
const RETRY_MS = 2000;
const SWIPE_PX = 40;
const NEAR = [0, 1, -1, 2]; // pages kept ready around the one showing

export function mount(element, link) {
  const choices = { part: null, half: false, dark: false, ...recall() };
  const books = new Map(); // by song: its parts and their pages
  let place = null; // the server's last word; it stays while the show is away, as the band plays on
  let heard = -1;
  let book = null;
  let byHand = null; // {page, from}: it lasts while the show's own page is still `from`
  let drawn = "";
  let retry = 0;

  const button = (text, label, onclick) => make("button", { type: "button", textContent: text, title: label, onclick });
  const toggle = (key, text, label) => button(text, label, () => choose({ [key]: !choices[key] }));
  const sheet = make("div", { className: "score-sheet" });
  const parts = make("select", { onchange: () => choose({ part: parts.value }) });
  const back = button("‹", "Previous page", () => turn(-1));
  const forward = button("›", "Next page", () => turn(1));
  const count = make("output", { className: "score-count" });
  const note = make("span", { className: "score-note" });
  const half = toggle("half", "Half", "Half-page turns");
  const dark = toggle("dark", "Dark", "Dark paper");
  parts.setAttribute("aria-label", "Part");
  for (const control of [back, forward, half, dark]) control.setAttribute("aria-label", control.title);
  const pager = make("div", { className: "score-pager" }, back, make("span", {}, count, note), forward);
  const bar = make("div", { className: "score-bar" }, make("div", {}, parts), pager, make("div", {}, half, dark));
  const root = make("div", { className: "score" }, sheet, bar);
  element.append(root);
  document.head.append(make("link", { rel: "stylesheet", href: "/static/score.css", onload: redraw }));

  function choose(change) {
    if ("part" in change) byHand = null;
    Object.assign(choices, change);
    try {
      localStorage.setItem(CHOICES, JSON.stringify(choices));
    } catch {} // a private window keeps them only until it is closed
    draw();
  }

  const partOf = (of) => of?.parts.find((part) => part.name === choices.part) ?? of?.parts[0];

  function turn(step) {
    const part = partOf(book);
    if (!part?.pages.length) return;
    const { page, old, own } = showing(part);
    // In a half turn the player is still on the old page, so forward only finishes the turn.
    byHand = { page: within(part, old === page || fitsTwo(sheet, part.pages) ? page + step : step > 0 ? page : old), from: own };
    draw();
  }

  // `own` is the show's page. `old` is another than `page` while the player still needs it, and there is room for it.
  function showing(part) {
    const [own, playing] = [pageAt(part, place.open), pageAt(part, place.playing)];
    const hand = byHand?.page;
    if (byHand?.from !== own) byHand = hand === own ? { page: own, from: own } : null;
    if (byHand) return { own, page: within(part, byHand.page), old: within(part, byHand.page) };
    if (fitsTwo(sheet, part.pages)) return { own, page: own, old: playing };
    if (!choices.half) return { own, page: own, old: own };
    return { own, page: own === playing ? pageAt(part, place.soon) : own, old: playing };
  }

  function draw() {
    const part = partOf(book);
    const names = book?.parts.map(({ name }) => name) ?? [];
    if (JSON.stringify(names) !== JSON.stringify([...parts.options].map(({ value }) => value))) {
      parts.replaceChildren(...names.map((name) => new Option(name, name)));
    }
    parts.value = part?.name ?? "";
    parts.hidden = names.length < 2;
    bar.hidden = !part;
    half.setAttribute("aria-pressed", choices.half);
    dark.setAttribute("aria-pressed", choices.dark);
    root.classList.toggle("dark", choices.dark);
    pager.hidden = half.hidden = !part?.pages.length;
    dark.hidden = !part?.pages.some((page) => page.picture);
    if (!part?.pages.length) {
      drawn = "";
      const text = part?.problem ?? (book ? `“${book.name}” has no score.` : "The score shows here.");
      return sheet.replaceChildren(make("p", { className: part ? "problem" : "dim", textContent: text }));
    }
    const { page, old, own } = showing(part);
    const spread = fitsTwo(sheet, part.pages);
    half.hidden = spread || part.pages.length < 2;
    count.value = `${old === page ? "" : `${old} → `}${page} / ${part.pages.length}`;
    const away = !link.live || !link.last("show")?.running;
    note.textContent = away ? "not turning" : byHand && page !== own ? "by hand" : "";
    const next = partOf(books.get(place.song + 1));
    const coming = [...part.by_section.slice(place.open.section), ...Object.values(part.by_number)];
    const opening = next?.pages.length && next.pages[pageAt(next, { section: 0, page: Object.keys(next.by_number)[0] }) - 1];
    const near = [old, ...NEAR.map((step) => page + step)].map((number) => part.pages[number - 1]);
    preload([part.pages[page - 1], ...near, opening, ...coming.map((number) => part.pages[number - 1])], onload);
    const leaf = (number) => ({ ...part.pages[number - 1], number, name: `${book.name}, ${part.name}, page ${number}` });
    const after = page === own && part.by_section.slice(place.open.section).find((number) => number !== page);
    const shown = { page: leaf(page), after: after ? leaf(after) : null };
    if (spread) shown.beside = leaf(old !== page ? old : page < part.pages.length ? page + 1 : page - 1);
    else if (old !== page) shown.old = leaf(old);
    const key = JSON.stringify([shown, sheet.clientWidth, sheet.clientHeight]);
    if (key !== drawn) drawSheet(sheet, shown);
    drawn = key;
  }

  function redraw() {
    drawn = "";
    draw();
  }

  function onload(loaded) {
    if (!loaded) later(); // perhaps its file was replaced, and it has a new address
    redraw();
  }

  function later() {
    clearTimeout(retry);
    retry = setTimeout(catchUp, RETRY_MS);
  }

  async function get(address) {
    if (!link.last("show")?.running) return null;
    const answer = await fetch(address).then((r) => (r.ok ? r.json() : null)).catch(() => null);
    if (!answer) later();
    return answer;
  }

  // This song's and the next one's, afresh: a score's file may have been replaced.
  async function fetchBooks(song) {
    for (const number of [song, song + 1]) {
      const name = link.last("show")?.songs[number]?.name;
      const found = name === undefined ? null : await get(`/score/${number}`);
      if (!found || found.name !== link.last("show")?.songs[number]?.name) continue;
      books.set(number, found);
      if (number === place.song) book = found;
      if (found === book && book.parts.some(({ problem }) => problem)) later(); // it shows as soon as it is mended
      draw();
    }
  }

  function take(message, afresh = false) {
    if (!message || message.turns < heard) return;
    heard = message.turns;
    if (message.song === null) return;
    const name = link.last("show")?.songs[message.song]?.name;
    const moved = name !== book?.name;
    const part = partOf(book);
    const turnsItself = part?.by_section?.length || Object.keys(part?.by_number ?? {}).length;
    if (moved || (message.placed !== place?.placed && turnsItself)) byHand = null;
    const fresh = afresh || message.song !== place?.song;
    place = message;
    if (moved) book = books.get(place.song) ?? null;
    if (fresh) fetchBooks(place.song);
    draw();
  }

  async function catchUp() {
    take(await get("/score"), true);
  }

  let downAt = null;
  sheet.onpointerdown = ({ clientX, isPrimary, button }) => (downAt = isPrimary && !button ? clientX : null);
  sheet.onpointerup = ({ clientX }) => {
    if (downAt === null) return;
    const { left, width } = sheet.getBoundingClientRect();
    const forwards = Math.abs(clientX - downAt) > SWIPE_PX ? clientX < downAt : clientX > left + width / 3;
    downAt = null;
    turn(forwards ? 1 : -1);
  };
  new ResizeObserver(draw).observe(sheet);
  link.on("hello", () => (heard = -1));
  link.on("score", take);
  link.on("link", draw);
  link.on("show", () => {
    books.clear();
    catchUp();
    draw();
  });
  catchUp();
  return { available: () => Boolean(book?.parts.length), turn };
}

// A song in a book for the whole set may begin on the page where the one before it ended.
function pageAt(part, { section, page }) {
  const turns = Object.entries(part.by_number);
  const sharesNumbers = turns.length > 0 && turns.every(([number, own]) => Number(number) === own);
  return within(part, part.by_section[section] ?? part.by_number[page] ?? (sharesNumbers ? page : 1));
}

function within(part, page) {
  return Math.max(1, Math.min(page, part.pages.length));
}

function recall() {
  try {
    return JSON.parse(localStorage.getItem(CHOICES));
  } catch {
    return null;
  }
}
