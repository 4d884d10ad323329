// Keeps the screen awake where the browser allows.

const FRAME_MS = 5000;

// Gives a function that says, in a sentence, how well it does.
export function keepAwake() {
  let lock = null;
  // A tablet gets the page by plain HTTP, where there is no wake lock. Chrome stays awake for a playing film too.
  const film = navigator.wakeLock ? null : blankFilm();
  const isHeld = () => lock?.released === false;
  const ask = async () => {
    if (document.hidden) return;
    if (film) film.play().catch(() => {});
    else if (!isHeld()) lock = await navigator.wakeLock?.request("screen").catch(() => null);
  };
  // Both end whenever the page is hidden, and some browsers give them only after a touch.
  for (const name of ["visibilitychange", "pointerup", "keydown"]) document.addEventListener(name, ask);
  ask();
  return () => {
    if (isHeld()) return "This screen is being kept awake.";
    if (film && !film.paused) return "Chrome should keep this screen awake. On an iPad or iPhone, set Auto-Lock to Never.";
    return "This browser will not keep the screen awake here. Switch off the screen's sleep in its settings.";
  };
}

// Without sound, although Safari would stay awake only with it: sound would stop another app's backing track.
function blankFilm() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 16, height: 16 });
  if (!canvas.captureStream) return null;
  const brush = canvas.getContext("2d");
  const film = Object.assign(document.createElement("video"), { id: "film", muted: true, playsInline: true });
  film.setAttribute("aria-hidden", "true");
  film.srcObject = canvas.captureStream();
  const paint = () => brush.fillRect(0, 0, canvas.width, canvas.height);
  paint();
  setInterval(paint, FRAME_MS);
  document.body.append(film);
  return film;
}
