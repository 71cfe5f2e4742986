// Two octaves of keys, for the pointer, for Enter and Space, and for the letters from A to K.
import { clamp, make, part, rove } from "./dom.js";
import { on, send } from "./link.js";

const NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const LETTERS = [..."AWSEDFTGYHUJK"].map((letter) => `Key${letter}`);
const KEYS = 25;
const VELOCITY = 100;

const keys = part("keys");
/** @type {Map<string | number, number>} the note that each finger or letter holds */
const held = new Map();
let lowest = 48;

/**
 * @param {string | number} holder
 * @param {number} [note] left out to let go
 */
function hold(holder, note) {
  const before = held.get(holder);
  if (before === note) return;
  held.delete(holder);
  if (before !== undefined && ![...held.values()].includes(before)) send("key", { note: before, velocity: 0 });
  if (note !== undefined) {
    held.set(holder, note);
    send("key", { note, velocity: VELOCITY });
  }
  const down = new Set(held.values());
  [...keys.children].forEach((key, index) => key.setAttribute("aria-pressed", String(down.has(lowest + index))));
}

/**
 * @param {EventTarget | null} target
 * @returns {number | undefined}
 */
function noteOf(target) {
  const index = [...keys.children].findIndex((key) => key === target);
  return index < 0 ? undefined : lowest + index;
}

function lay() {
  keys.replaceChildren(...Array.from({ length: KEYS }, (_, index) => {
    const name = `${NAMES[index % 12]}${Math.floor((lowest + index) / 12) - 1}`;
    return make("button", { "aria-label": name, class: name.includes("♯") ? "sharp" : "natural" }, index % 12 ? "" : name);
  }));
  rove(keys, 12);
}

function letGo() {
  for (const holder of [...held.keys()]) hold(holder);
}

keys.addEventListener("pointerdown", (event) => {
  hold(event.pointerId, noteOf(event.target));
  keys.setPointerCapture(event.pointerId);
});
keys.addEventListener("pointermove", (event) => {
  if (keys.hasPointerCapture(event.pointerId)) hold(event.pointerId, noteOf(document.elementFromPoint(event.clientX, event.clientY)));
});
keys.addEventListener("lostpointercapture", (event) => hold(event.pointerId));

document.addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.closest("#editor, dialog, select");
  if (part("piano").hidden || typing || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  if (LETTERS.includes(event.code)) hold(event.code, lowest + 12 + LETTERS.indexOf(event.code));
  if (event.key === "Enter" || event.key === " ") hold(event.code, noteOf(event.target));
  if (event.code === "KeyZ" || event.code === "KeyX") {
    lowest = clamp(lowest + (event.code === "KeyX" ? 12 : -12), 12, 96);
    lay();
  }
});
document.addEventListener("keyup", (event) => hold(event.code));
window.addEventListener("blur", letGo);

on("patch", (patch) => {
  part("piano").hidden = !patch.playsNotes;
  if (!patch.playsNotes) letGo();
});
lay();
