// Keeps the screen awake where the browser allows. Gives a function that says whether it does.

export function keepAwake() {
  let lock = null;
  const isHeld = () => lock?.released === false;
  const ask = async () => {
    if (!document.hidden && !isHeld()) lock = await navigator.wakeLock?.request("screen").catch(() => null);
  };
  // The lock goes whenever the page is hidden, and some browsers give it only after a touch.
  for (const name of ["visibilitychange", "pointerup", "keydown"]) document.addEventListener(name, ask);
  ask();
  return isHeld;
}
