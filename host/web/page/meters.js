// The peak level of each output, and the share of each period that the patch takes.
import { short } from "./canvas.js";
import { clamp, make, part, say } from "./dom.js";
import { on } from "./link.js";

const FLOOR_DB = -60;
const MOST_METERS = 8;

/** @typedef {(share: number, text: string, over: boolean) => void} Meter */

/**
 * @param {string} name
 * @returns {Meter}
 */
function addMeter(name) {
  const reading = make("span", {});
  const bar = make("div", { role: "meter", "aria-label": `${name} meter`, "aria-valuenow": 0 });
  const row = make("div", { class: "meter" }, make("span", {}, name), reading, bar);
  part("meters").append(row);
  return (share, text, over) => {
    const percent = Math.round(100 * clamp(share, 0, 1));
    bar.style.setProperty("--at", `${percent}%`);
    bar.setAttribute("aria-valuenow", String(percent));
    bar.setAttribute("aria-valuetext", text);
    row.classList.toggle("over", over);
    say(reading, text);
  };
}

/** @type {Meter} */
let load = () => undefined;
/** @type {{show: Meter, cv: boolean, peak: number}[]} */
let outputs = [];

on("patch", (patch) => {
  part("meters").replaceChildren();
  load = addMeter("load");
  outputs = patch.outputs.slice(0, MOST_METERS).map(({ name, cv }) => ({ show: addMeter(name), cv, peak: 0 }));
});

on("status", (status) => {
  const late = status.xruns ? `, ${status.xruns} xruns` : "";
  load(status.load, `${(100 * status.load).toFixed(0)}%${late}`, status.load > 0.8);
});

on("signals", ({ node, channels }) => {
  if (node >= 0) return;
  outputs.forEach((output, index) => {
    const samples = channels[index];
    const last = samples[samples.length - 1];
    output.peak = samples.reduce((most, each) => Math.max(most, Math.abs(each)), 0.9 * output.peak);
    const db = 20 * Math.log10(output.peak);
    if (output.cv) output.show((last + 1) / 2, Math.abs(last) < 100 ? last.toFixed(2) : short(last), false);
    else output.show(1 - db / FLOOR_DB, db < FLOOR_DB ? "silent" : `${db.toFixed(0)} dB`, db > 0);
  });
});
