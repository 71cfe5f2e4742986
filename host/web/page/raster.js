// A row for each of some neurons, and a column for each few steps of their own clock.
import { blank, write } from "./canvas.js";
import { make, part, say } from "./dom.js";
/** @typedef {import("./types.js").Activity} Activity */
/** @typedef {import("./types.js").PatchNode} PatchNode */

const COLUMNS = 384;
const SPIKING_STEPS = 2; // to a column
const SPARSE_STEPS = 16; // for `decision`, whose steps are short and whose spikes are few

const picture = make("canvas", { width: COLUMNS, height: 1 });
let image = new ImageData(COLUMNS, 1);
/** @type {PatchNode | undefined} */
let shown;
let steps = 0;
let stepsInColumn = 1;
let top = 0;

/** @param {PatchNode | undefined} node */
export function showRaster(node) {
  shown = node;
  image = new ImageData(COLUMNS, 1);
  steps = 0;
  top = 0;
  stepsInColumn = !node || !node.spiking ? 1 : node.plugin === "decision" ? SPARSE_STEPS : SPIKING_STEPS;
  say(part("raster-note"), "");
}

/** @param {Activity} activity */
export function extendRaster({ rows, levels, low, high, gap }) {
  if (!shown) return;
  if (image.height !== rows) {
    image = new ImageData(COLUMNS, rows);
    picture.height = rows;
    say(part("raster-note"), `${rows} of ${shown.neurons} ${shown.spiking ? "neurons" : "rates"}`);
  }
  top = Math.max(top, high);
  const count = levels.length / rows;
  for (let step = 0; step < count; step++, steps++) {
    const column = Math.floor(steps / stepsInColumn) % COLUMNS;
    const seam = gap && step >= count - stepsInColumn && stepsInColumn < SPARSE_STEPS;
    for (let row = 0; row < rows; row++) {
      const value = low + ((high - low) * levels[step * rows + row]) / 255;
      const at = 4 * ((rows - 1 - row) * COLUMNS + column);
      const before = steps % stepsInColumn ? image.data[at + 3] : 0;
      image.data[at] = 90;
      image.data[at + 1] = seam ? 100 : 209;
      image.data[at + 2] = seam ? 130 : 230;
      image.data[at + 3] = seam ? 255 : before + 255 * Math.max(shown.spiking ? value : value / top, 0);
    }
  }
}

export function drawRaster() {
  const sheet = blank("raster");
  const { pen, width, height } = sheet;
  const source = picture.getContext("2d");
  if (!shown || !shown.neurons || !source) {
    write(sheet, "This node has no neurons.", width / 2, height / 2, { align: "center" });
    return;
  }
  const oldest = Math.ceil(steps / stepsInColumn) % COLUMNS;
  source.putImageData(image, -oldest, 0);
  source.putImageData(image, COLUMNS - oldest, 0);
  pen.imageSmoothingEnabled = width * window.devicePixelRatio < COLUMNS || height * window.devicePixelRatio < image.height;
  pen.drawImage(picture, 0, 0, width, height);
}
