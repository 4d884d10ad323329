// A change of key in words, such as "2 semitones up". Empty for none.

export function semitones(steps) {
  if (!steps) return "";
  return `${Math.abs(steps)} semitone${Math.abs(steps) === 1 ? "" : "s"} ${steps > 0 ? "up" : "down"}`;
}
