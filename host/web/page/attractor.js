// A node's orbit in three dimensions. With fewer outputs than that, an output's own past stands in
// for the missing ones, as in Takens's delay embedding.
import { blank, rule, write } from "./canvas.js";
import { clamp, part, say } from "./dom.js";
/** @typedef {import("./history.js").History} History */
/** @typedef {import("./types.js").PatchNode} PatchNode */

const POINTS = 5000;
const SHADES = 28;
const SPACING = 0.012; // between points, as a share of the orbit's size
const LONGEST_DELAY = 30000;

const trail = new Float32Array(3 * POINTS);
const low = [0, 0, 0];
const high = [0, 0, 0];
const still = matchMedia("(prefers-reduced-motion: reduce)");
/** @type {{name: string, output: number, delays: number}[]} */
let axes = [];
let count = 0;
let delay = 0;
let yaw = 0.3;
let pitch = 0.25;
let held = false;

/** @param {PatchNode | undefined} node */
export function showOrbit(node) {
  const all = (node ? node.outputs.slice(0, 8) : []).map((port, output) => ({ ...port, output, delays: 0 }));
  const smooth = all.filter((port) => port.smooth);
  axes = (smooth.length ? smooth : all).slice(0, 3);
  for (let delays = 1; axes.length && axes.length < 3; delays++) {
    axes.push({ ...axes[0], name: `${axes[0].name}${"′".repeat(delays)}`, delays });
  }
  const embedded = axes.some((axis) => axis.delays);
  say(part("orbit-note"), axes.map((axis) => axis.name).join(", ") + (embedded ? " (′ is a moment earlier)" : ""));
  count = 0;
  delay = 0;
}

/**
 * Adds a point wherever the orbit has moved on, so the trail is as long at any speed.
 * @param {History[]} histories
 * @param {number} frames that are new in them
 */
export function extendOrbit(histories, frames) {
  if (!axes.length) return;
  const quarter = clamp(histories[axes[0].output].period / 4, 1, LONGEST_DELAY);
  delay = delay ? delay + 0.02 * (quarter - delay) : Math.min(quarter, 4000);
  const point = [0, 0, 0];
  const known = histories[axes[0].output].count - Math.ceil(axes[2].delays * delay);
  for (let age = Math.min(frames, known) - 1; age >= 0; age--) {
    const last = 3 * ((count + POINTS - 1) % POINTS);
    let moved = 0;
    for (let d = 0; d < 3; d++) {
      point[d] = histories[axes[d].output].at(age + Math.round(axes[d].delays * delay));
      if (!count) low[d] = high[d] = point[d];
      moved += ((point[d] - trail[last + d]) / Math.max(high[d] - low[d], 0.05)) ** 2;
    }
    if (!count || moved > SPACING * SPACING) trail.set(point, 3 * (count++ % POINTS));
  }
}

/** The box grows at once, and shrinks slowly. */
function fit() {
  for (let d = 0; d < 3; d++) {
    let least = Infinity;
    let most = -Infinity;
    for (let i = 0; i < Math.min(count, POINTS); i++) {
      least = Math.min(least, trail[3 * i + d]);
      most = Math.max(most, trail[3 * i + d]);
    }
    low[d] += (least - low[d]) * (least < low[d] ? 0.5 : 0.03);
    high[d] += (most - high[d]) * (most > high[d] ? 0.5 : 0.03);
  }
}

/** @param {number} passedS */
export function drawOrbit(passedS) {
  const sheet = blank("attractor");
  const { pen, width, height } = sheet;
  if (!count) return;
  if (!held && !still.matches) yaw += 0.2 * passedS;
  fit();
  const size = 0.35 * Math.min(width, height);
  const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  /** @type {(x: number, y: number, z: number) => [number, number]} */
  const project = (x, y, z) => {
    const away = x * sinYaw + y * cosYaw;
    const near = size / (1 + 0.1 * (away * cosPitch - z * sinPitch));
    return [width / 2 + (x * cosYaw - y * sinYaw) * near, height / 2 - (z * cosPitch + away * sinPitch) * near];
  };
  /** @type {(index: number, d: number) => number} */
  const scaled = (index, d) =>
    (2 * trail[3 * (index % POINTS) + d] - low[d] - high[d]) / Math.max(high[d] - low[d], 0.05);
  const place = (/** @type {number} */ index) => project(scaled(index, 0), scaled(index, 1), scaled(index, 2));

  for (let line = -1; line <= 1; line += 0.5) {
    rule(sheet, "#1f2a40", ...project(line, -1, -1), ...project(line, 1, -1));
    rule(sheet, "#1f2a40", ...project(-1, line, -1), ...project(1, line, -1));
  }
  [project(1.15, 0, -1), project(0, 1.15, -1), project(0, 0, 1.15)].forEach(([x, y], d) =>
    write(sheet, axes[d].name, x, y, { align: "center" }));

  const first = Math.max(count - POINTS, 0);
  for (let shade = 0; shade < SHADES; shade++) {
    const fresh = (shade + 1) / SHADES;
    const [from, to] = [shade, shade + 1].map((n) => first + Math.floor(((count - 1 - first) * n) / SHADES));
    pen.beginPath();
    for (let index = from; index <= to; index++) pen.lineTo(...place(index));
    pen.strokeStyle = `hsla(${290 - 105 * fresh}, 85%, ${58 + 12 * fresh}%, ${0.25 + 0.7 * fresh ** 1.5})`;
    pen.lineWidth = 1;
    pen.stroke();
  }
  pen.beginPath();
  pen.arc(...place(count - 1), 3.5, 0, 2 * Math.PI);
  pen.fillStyle = "#ffc857";
  pen.fill();
}

/**
 * @param {number} across
 * @param {number} down
 */
function turn(across, down) {
  yaw += across;
  pitch = clamp(pitch + down, -1.5, 1.5);
}

const canvas = part("attractor");
canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  held = true;
});
canvas.addEventListener("pointermove", (event) => held && turn(event.movementX / 120, event.movementY / 120));
canvas.addEventListener("lostpointercapture", () => {
  held = false;
});
canvas.addEventListener("keydown", (event) => {
  const pressed = (/** @type {string} */ way) => (event.key === `Arrow${way}` ? 0.15 : 0);
  if (event.key.startsWith("Arrow")) event.preventDefault();
  turn(pressed("Right") - pressed("Left"), pressed("Down") - pressed("Up"));
});
