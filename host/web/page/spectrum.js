// The spectrum of the outputs, from 20 Hz up, in dB below a full sine.
import { blank, COLOURS, LINE, rule, write } from "./canvas.js";
/** @typedef {import("./history.js").History} History */

const BITS = 12;
const SIZE = 1 << BITS;
const LOWEST_HZ = 20;
const FLOOR_DB = -100;

const real = new Float64Array(SIZE);
const imaginary = new Float64Array(SIZE);
const power = new Float64Array(SIZE / 2);
const cosines = real.map((_, i) => Math.cos((2 * Math.PI * i) / SIZE));
const reversed = new Uint16Array(SIZE);
for (let i = 1; i < SIZE; i++) reversed[i] = (reversed[i >> 1] >> 1) | ((i & 1) << (BITS - 1));

/**
 * A radix-2 FFT under a Hann window.
 * @param {History} history
 */
function transform(history) {
  for (let i = 0; i < SIZE; i++) real[reversed[i]] = history.at(i) * (1 - cosines[i]);
  imaginary.fill(0);
  for (let half = 1; half < SIZE; half *= 2) {
    for (let k = 0; k < half; k++) {
      const turn = (k * SIZE) / (2 * half);
      const cos = cosines[turn];
      const sin = cosines[turn + SIZE / 4];
      for (let a = k, b = k + half; a < SIZE; a += 2 * half, b += 2 * half) {
        const x = real[b] * cos - imaginary[b] * sin;
        const y = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}

/**
 * @param {History[]} histories
 * @param {number} rate
 */
export function drawSpectrum(histories, rate) {
  const sheet = blank("spectrum");
  const { pen, width, height } = sheet;
  const octaves = Math.log2(rate / 2 / LOWEST_HZ);
  const shown = histories.slice(0, 2);
  for (let bin = 0; bin < SIZE / 2; bin++) power[bin] *= 0.6;
  for (const history of shown) {
    transform(history);
    const weight = (0.4 * 4) / (SIZE * SIZE * shown.length);
    for (let bin = 0; bin < SIZE / 2; bin++) power[bin] += weight * (real[bin] ** 2 + imaginary[bin] ** 2);
  }

  const binAt = (/** @type {number} */ x) => (LOWEST_HZ * 2 ** ((octaves * x) / width) * SIZE) / rate;
  pen.beginPath();
  pen.moveTo(-2, height + 2);
  for (let x = 0; x < width; x++) {
    const from = binAt(x);
    const bin = Math.floor(from);
    let most = power[bin] + (from - bin) * (power[bin + 1] - power[bin]) || 0;
    for (let next = bin + 1; next < binAt(x + 1) && next < SIZE / 2; next++) most = Math.max(most, power[next]);
    pen.lineTo(x, Math.min((height * 10 * Math.log10(most + 1e-20)) / FLOOR_DB, height + 2));
  }
  pen.lineTo(width + 2, height + 2);
  pen.fillStyle = `${COLOURS[0]}38`;
  pen.strokeStyle = COLOURS[0];
  pen.fill();
  pen.stroke();

  for (const hz of [100, 1000, 10000]) {
    const x = (width * Math.log2(hz / LOWEST_HZ)) / octaves;
    rule(sheet, LINE, x, 12, x, height);
    write(sheet, hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`, x, 9, { align: "center" });
  }
  write(sheet, `${FLOOR_DB / 2} dB`, width, height / 2, { align: "right" });
}
