// A slider for each control, with MIDI learn, and a button for each preset.
import { short } from "./canvas.js";
import { clamp, make, part, say } from "./dom.js";
import { on, send } from "./link.js";
/** @typedef {import("./types.js").Control} Control */
/** @typedef {import("./types.js").Messages} Messages */

const THUMB = 14; // pixels, as in parts.css
const ECHO_MS = 250; // for which the server may still report where the slider has been

/**
 * A range from 0 that dwarfs the usual value, as a bare plugin's may, is stretched at its low end.
 * @param {Control} control
 * @returns {number} a power
 */
function taper({ min, max, value, steps }) {
  return min === 0 && !steps && value > 0 && value < max / 64 ? 3 : 1;
}

/**
 * @param {Control} control
 * @param {number} value
 * @returns {number} from 0 to 1
 */
function shareOf(control, value) {
  const { min, max, log } = control;
  const share = log ? Math.log(value / min) / Math.log(max / min) : ((value - min) / (max - min)) ** (1 / taper(control));
  return clamp(share, 0, 1) || 0;
}

/**
 * @param {Control} control
 * @param {number} wanted from 0 to 1
 * @returns {number}
 */
function valueAt(control, wanted) {
  const { min, max, log, steps } = control;
  const within = clamp(wanted, 0, 1);
  const share = steps > 1 ? Math.round(within * (steps - 1)) / (steps - 1) : within;
  const value = log ? min * (max / min) ** share : min + (max - min) * share ** taper(control);
  return clamp(Number(value.toPrecision(steps ? 12 : 5)), min, max);
}

/**
 * @param {Control} control
 * @param {number} value
 * @returns {string}
 */
function wording(control, value) {
  const step = Math.round(shareOf(control, value) * (control.steps - 1));
  if (control.labels.length) return control.labels[step];
  if (control.steps === 2 && control.min === 0 && control.max === 1) return step ? "on" : "off";
  return `${short(value)} ${control.unit}`.trim();
}

/**
 * The browser would move it on a linear scale.
 * @param {HTMLInputElement} slider
 * @param {Control} control
 * @param {(value: number) => void} move
 */
function steer(slider, control, move) {
  const follow = (/** @type {PointerEvent} */ event) => {
    const { left, width } = slider.getBoundingClientRect();
    move(valueAt(control, (event.clientX - left - THUMB / 2) / (width - THUMB)));
  };
  slider.onpointerdown = (event) => {
    slider.setPointerCapture(event.pointerId);
    slider.focus();
    follow(event);
  };
  slider.onpointermove = (event) => slider.hasPointerCapture(event.pointerId) && follow(event);
  slider.onmousedown = (event) => event.preventDefault();
  slider.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  slider.ondblclick = () => move(control.value);
  slider.onkeydown = (event) => {
    const ways = new Map([["ArrowRight", 1], ["ArrowUp", 1], ["ArrowLeft", -1], ["ArrowDown", -1], ["PageUp", 10], ["PageDown", -10]]);
    const way = ways.get(event.key);
    if (!way) return;
    event.preventDefault();
    const step = control.steps > 1 ? 1 / (control.steps - 1) : event.shiftKey ? 0.001 : 0.01;
    move(valueAt(control, shareOf(control, slider.valueAsNumber) + way * step));
  };
  slider.oninput = () => move(slider.valueAsNumber);
}

/**
 * @param {Control} control
 * @returns {{row: HTMLElement, tell: (news: Messages["control"]) => void}}
 */
function makeSlider(control) {
  const { name, min, max } = control;
  const slider = make("input", { type: "range", min, max, step: "any", "aria-label": name });
  const reading = make("span", { class: "reading" });
  const learn = make("button", { "aria-label": `MIDI learn for ${name}`, title: "Follow the MIDI controller that moves next" }, "learn");
  let movedMs = -Infinity;
  let timer = 0;
  const show = (/** @type {number} */ value) => {
    slider.value = String(value);
    slider.style.setProperty("--share", String(shareOf(control, value)));
    slider.setAttribute("aria-valuetext", wording(control, value));
    say(reading, wording(control, value));
  };
  steer(slider, control, (value) => {
    movedMs = performance.now();
    clearTimeout(timer);
    show(value);
    send("move", { name, value });
  });
  learn.onclick = () => send("learn", { name });
  show(control.value);
  return {
    row: make("div", { class: "control", title: control.about },
      make("span", { class: "name" }, control.label || name), reading, learn, slider),
    tell: ({ value, knob, learning }) => {
      const waitMs = movedMs + ECHO_MS - performance.now();
      clearTimeout(timer);
      if (waitMs > 0) timer = setTimeout(show, waitMs, value);
      else show(value);
      say(learn, learning ? "move a knob" : knob || "learn");
      learn.setAttribute("aria-pressed", String(learning));
    },
  };
}

/** @type {ReturnType<typeof makeSlider>[]} */
let sliders = [];
let described = "";

on("patch", ({ controls, presets }) => {
  if (described === JSON.stringify([controls, presets])) return; // a slider may be in use
  described = JSON.stringify([controls, presets]);
  sliders = controls.map(makeSlider);
  const none = make("p", { class: "hint" }, "This patch has no controls.");
  part("controls").replaceChildren(...(sliders.length ? sliders.map(({ row }) => row) : [none]));
  part("presets").replaceChildren(...presets.map((name) => {
    const button = make("button", {}, name);
    button.onclick = () => send("preset", { name });
    return button;
  }));
});

on("control", (news) => sliders[news.index].tell(news));
