// For `hopfield`: a grid to draw a pattern on, and one with the neurons as they mend it.
import { find, make, part, rove, say } from "./dom.js";
import { ask, send } from "./link.js";
/** @typedef {import("./types.js").Activity} Activity */
/** @typedef {import("./types.js").PatchNode} PatchNode */

const MOST_SHOWN = 64;

let name = "";
/** @type {string[]} */
let patterns = [];
let chosen = 0; // one past the last is a new one
let columns = 1;

/**
 * @param {string} id of a grid
 * @returns {string}
 */
function read(id) {
  return [...part(id).children].map((cell) => (cell.getAttribute("aria-pressed") === "true" ? "X" : ".")).join("");
}

/**
 * @param {string} id
 * @param {string} row
 */
function paint(id, row) {
  [...part(id).children].forEach((cell, index) => cell.setAttribute("aria-pressed", String(row[index] === "X")));
  const [drawn, state] = [read("drawing"), read("state")];
  const wrong = [...part("state").children].filter((cell, i) => cell.classList.toggle("wrong", drawn[i] !== state[i]));
  say(part("memory-note"), wrong.length ? `${wrong.length} of ${state.length} neurons differ` : "the neurons match it");
  find("store", HTMLButtonElement).disabled = drawn === patterns[chosen];
}

/**
 * A drag paints with what its first cell has become.
 * @param {string} id
 * @param {number} cells
 * @param {(row: string) => void} changed
 */
function makeGrid(id, cells, changed) {
  const grid = part(id);
  grid.style.setProperty("--columns", String(columns));
  grid.replaceChildren(...Array.from({ length: cells }, (_, index) =>
    make("button", { "aria-label": `row ${Math.floor(index / columns) + 1}, column ${(index % columns) + 1}` })));
  rove(grid, columns);
  let ink = "";
  const touch = (/** @type {EventTarget | null} */ target) => {
    const index = [...grid.children].findIndex((cell) => cell === target);
    const row = read(id);
    if (index < 0) return;
    ink = ink || (row[index] === "X" ? "." : "X");
    if (row[index] !== ink) changed(row.slice(0, index) + ink + row.slice(index + 1));
  };
  const begin = (/** @type {Event} */ event) => {
    ink = "";
    touch(event.target);
  };
  grid.onpointerdown = begin;
  grid.onpointermove = (event) => event.buttons && touch(document.elementFromPoint(event.clientX, event.clientY));
  grid.onclick = (event) => !event.detail && begin(event); // from the keyboard
}

/**
 * @param {string} row
 * @returns {HTMLCanvasElement}
 */
function thumbnail(row) {
  const canvas = make("canvas", { width: columns, height: Math.ceil(row.length / columns) });
  const pen = canvas.getContext("2d");
  for (let i = 0; pen && i < row.length; i++) {
    pen.fillStyle = "#ffc857";
    if (row[i] === "X") pen.fillRect(i % columns, Math.floor(i / columns), 1, 1);
  }
  return canvas;
}

/** @param {number} index */
function choose(index) {
  chosen = index;
  [...part("patterns").children].forEach((button, i, all) =>
    button.setAttribute("aria-pressed", String(i === Math.min(index, all.length - 1))));
  paint("drawing", patterns[index] || "");
}

/** @param {string} state */
function impose(state) {
  paint("state", state);
  send("impose", { node: name, state });
}

/** @param {PatchNode} node */
export function showMemory(node) {
  const cells = node.patterns[0].length;
  const same = name === node.name && cells === part("state").children.length;
  ({ name, patterns } = node);
  columns = Math.ceil(Math.sqrt(cells));
  if (!same) {
    makeGrid("drawing", cells, (row) => paint("drawing", row));
    makeGrid("state", cells, impose);
  }
  const buttons = patterns.slice(0, MOST_SHOWN).map((row, i) => make("button", { "aria-label": `Pattern ${i}` }, thumbnail(row)));
  buttons.push(make("button", { "aria-label": "New pattern" }, "+"));
  buttons.forEach((button, index) => {
    button.onclick = () => choose(index < buttons.length - 1 ? index : patterns.length);
  });
  part("patterns").replaceChildren(...buttons);
  choose(same ? Math.min(chosen, patterns.length - 1) : 0);
}

/** @param {Activity} activity */
export function extendMemory({ rows, levels, low, high }) {
  const latest = [...levels.subarray(levels.length - rows)];
  const state = latest.map((level) => (low + ((high - low) * level) / 255 > 0 ? "X" : ".")).join("");
  if (state !== read("state")) paint("state", state);
}

/** @returns {Promise<boolean>} */
async function store() {
  const rows = [...patterns];
  rows[chosen] = read("drawing");
  return rows[chosen] === patterns[chosen] || (await ask("patterns", { node: name, patterns: rows.join(",") })).ok;
}

part("store").onclick = store;
part("clear").onclick = () => paint("drawing", "");
part("damage").onclick = async () => {
  if (!(await store())) return;
  const bits = [...read("drawing")];
  const whole = bits.map((_, index) => index);
  for (let flips = Math.round(Number(find("share", HTMLSelectElement).value) * bits.length); flips; flips--) {
    const [index] = whole.splice(Math.floor(Math.random() * whole.length), 1);
    bits[index] = bits[index] === "X" ? "." : "X";
  }
  impose(bits.join(""));
};
