// Signals against time: a tone stands still, and anything slower rolls by.
import { blank, COLOURS, LINE, rule, short, write } from "./canvas.js";
import { STRETCH, STRETCHES } from "./history.js";
/** @typedef {import("./history.js").History} History */
/** @typedef {import("./canvas.js").Sheet} Sheet */

const TONE_S = 0.025;
const ROLL_S = 8;

/**
 * @param {number} rate
 * @returns {number} how many stretches a rolling view spans
 */
export function rollLength(rate) {
  return Math.min(Math.round((ROLL_S * rate) / STRETCH), STRETCHES - 1);
}

/**
 * @param {Sheet} sheet
 * @param {History} history
 * @param {number} length in stretches
 * @param {(value: number) => number} place from a value to y
 * @param {string} colour
 */
export function roll({ pen, width }, history, length, place, colour) {
  const each = length / width;
  pen.fillStyle = colour;
  for (let x = 0; x < width; x++) {
    const [low, high] = history.extremes(Math.floor(x * each), Math.ceil(each) + 1);
    if (low > high) break;
    pen.fillRect(width - 1 - x, place(high) - 0.7, 1, place(low) - place(high) + 1.4);
  }
}

/**
 * @param {History} history
 * @param {number} frames
 * @returns {number} the age of its steepest recent rise through 0
 */
function trigger(history, frames) {
  let best = frames;
  let steepest = 0;
  for (let age = frames; age < 3 * frames; age++) {
    const rise = history.at(age - 8) - history.at(age + 8);
    if (history.at(age) >= 0 && history.at(age + 1) < 0 && rise > 1.1 * steepest) {
      best = age;
      steepest = rise;
    }
  }
  return best;
}

/**
 * @param {string} id of the canvas
 * @param {History[]} histories
 * @param {string[]} names
 * @param {number} rate
 * @returns {string} how much time it shows
 */
export function drawScope(id, histories, names, rate) {
  const sheet = blank(id);
  const { pen, width, height } = sheet;
  const tone = histories.length > 0 && histories[0].isAudio(rate);
  const length = rollLength(rate);
  const peaks = histories.map((each) => each.extremes(0, tone ? length >> 2 : length));
  const peak = Math.max(0.06, ...peaks.map(([low, high]) => Math.max(-low, high)));
  const reach = Math.pow(2, Math.ceil(Math.log2(peak / 1.1)));
  const place = (/** @type {number} */ value) => (height / 2) * (1 - value / (1.12 * reach));
  for (const level of [-reach, 0, reach]) rule(sheet, LINE, 0, place(level), width, place(level));

  const frames = Math.round(TONE_S * rate);
  const start = tone ? trigger(histories[0], frames) : 0;
  pen.globalAlpha = 0.9;
  histories.forEach((history, index) => {
    if (!tone) return roll(sheet, history, length, place, COLOURS[index]);
    pen.beginPath();
    for (let i = 0; i < frames; i += 2) pen.lineTo((i * width) / frames, place(history.at(start - i)));
    pen.strokeStyle = COLOURS[index];
    pen.lineWidth = 1.3;
    return pen.stroke();
  });
  pen.globalAlpha = 1;
  write(sheet, short(reach), 1, place(reach) + 10);
  let x = 1;
  names.slice(0, histories.length).forEach((name, index) => {
    write(sheet, name, x, height - 2, { colour: COLOURS[index] });
    x += pen.measureText(name).width + 8;
  });
  return tone ? `${1000 * TONE_S} ms` : `${short((length * STRETCH) / rate)} s`;
}
