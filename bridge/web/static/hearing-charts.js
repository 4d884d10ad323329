// The hearing view's two charts.

export const TOP_COST = 0.7; // a little over that of unrelated music, which no cost passes
const COLUMNS = 320; // of the spectrogram: eight seconds
const GUTTER = 30; // pixels, for the names on the left
const NAMES_HEIGHT = 18;
const SHADES = [[10, 12, 16], [24, 38, 92], [30, 112, 190], [92, 211, 255], [255, 224, 130], [255, 255, 255]];
const PALETTE = Array.from({ length: 256 }, (_, level) => {
  const at = (level / 256) * (SHADES.length - 1);
  const [from, to] = SHADES.slice(Math.floor(at));
  return [...from.map((value, index) => value + (to[index] - value) * (at % 1)), 255];
});

// Wipes the canvas, and gives a pen that works in the page's pixels.
function begin(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const size = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { font: `600 12px ${style.fontFamily}`, textBaseline: "middle", textAlign: "left" });
  return { pen, width, height, colour: (name) => style.getPropertyValue(`--${name}`) };
}

export class Spectrogram {
  #canvas;
  #past = document.createElement("canvas"); // a pixel for each band and step
  #frame = 0;

  constructor(canvas) {
    this.#canvas = canvas;
  }

  clear() {
    cancelAnimationFrame(this.#frame);
    this.#past.width = COLUMNS;
    begin(this.#canvas);
  }

  // `levels` is base64: a byte for each band from the lowest, step after step.
  add({ levels, low, high, bands }) {
    const bytes = atob(levels);
    const steps = bytes.length / bands;
    if (!steps) return;
    if (this.#past.height !== bands) Object.assign(this.#past, { width: COLUMNS, height: bands });
    const fresh = new ImageData(steps, bands);
    for (let at = 0; at < bytes.length; at++) {
      fresh.data.set(PALETTE[bytes.charCodeAt(at)], 4 * ((bands - 1 - (at % bands)) * steps + Math.floor(at / bands)));
    }
    const past = this.#past.getContext("2d");
    past.drawImage(this.#past, -steps, 0);
    past.putImageData(fresh, COLUMNS - steps, 0);
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw(low, high));
  }

  #draw(low, high) {
    const { pen, width, height, colour } = begin(this.#canvas);
    pen.fillStyle = colour("bg");
    pen.fillRect(GUTTER, 0, width, height);
    pen.drawImage(this.#past, GUTTER, 0, width - GUTTER, height);
    const names = height > 300 ? { 0: "C", 4: "E", 7: "G" } : { 0: "C" };
    for (let pitch = low + 2; pitch < high - 1; pitch++) {
      const name = names[pitch % 12];
      if (!name) continue;
      const y = Math.round(height * (1 - (pitch - low) / (high - low)));
      pen.fillStyle = colour(name === "C" ? "text" : "dim");
      pen.fillText(`${name}${Math.floor(pitch / 12) - 1}`, 0, y);
      pen.globalAlpha = name === "C" ? 0.18 : 0.08;
      pen.fillRect(GUTTER - 5, y, width, 1);
      pen.globalAlpha = 1;
    }
  }
}

// The lower the cost, the better the match: a valley under the threshold is a place where the player may be.
export function drawCurve(canvas, curve) {
  const { pen, width, height, colour } = begin(canvas);
  if (!curve?.costs.length) return;
  const bottom = height - NAMES_HEIGHT;
  const xOf = (seconds) => GUTTER + ((width - GUTTER) * (seconds - curve.start)) / (curve.end - curve.start);
  const yOf = (cost) => 6 + (bottom - 6) * (1 - Math.min(cost / TOP_COST, 1));
  const line = (values) => {
    const path = new Path2D();
    values.forEach((value, at) => path.lineTo(GUTTER + ((width - GUTTER) * at) / (values.length - 1 || 1), yOf(value)));
    return path;
  };
  const closed = (path, y) => {
    const area = new Path2D(path);
    area.lineTo(width, y);
    area.lineTo(GUTTER, y);
    return area;
  };

  curve.sections.forEach(({ name, start }, index) => {
    const [left, right] = [xOf(start), xOf(curve.sections[index + 1]?.start ?? curve.end)];
    pen.fillStyle = colour(index % 2 ? "raised" : "bg");
    pen.fillRect(left, 0, right - left, bottom);
    pen.fillStyle = colour("dim");
    pen.fillText(shortened(pen, name, right - left - 6), left + 2, bottom + NAMES_HEIGHT / 2 + 2);
  });
  pen.fillStyle = colour("dim");
  for (const cost of [0, 0.3, 0.6]) pen.fillText(cost, 0, Math.min(yOf(cost), bottom - 5));

  const [costs, threshold] = [line(curve.costs), line(curve.thresholds)];
  pen.save();
  pen.clip(closed(threshold, bottom));
  Object.assign(pen, { fillStyle: colour("good"), globalAlpha: 0.75 });
  pen.fill(closed(costs, 0));
  pen.restore();
  Object.assign(pen, { lineWidth: 1.5, lineJoin: "round", strokeStyle: colour("warn"), fillStyle: colour("warn") });
  pen.setLineDash([5, 4]);
  pen.stroke(threshold);
  pen.setLineDash([]);
  pen.fillText("threshold", GUTTER + 5, Math.min(yOf(curve.thresholds[0]) + 11, bottom - 7));
  Object.assign(pen, { lineWidth: 2, strokeStyle: colour("accent"), fillStyle: colour("text") });
  pen.stroke(costs);
  if (curve.position !== null) pen.fillRect(Math.min(xOf(curve.position), width - 1) - 1, 0, 2, bottom);
}

// "chorus 2" becomes "cho 2": the number is what tells it from the others.
function shortened(pen, name, room) {
  const [, word, number = ""] = name.match(/^(.*?)( ?\d+)?$/s);
  for (let letters = Math.min(word.length, 40); letters > 0; letters--) {
    const text = word.slice(0, letters) + number;
    if (pen.measureText(text).width <= room) return text;
  }
  return "";
}
