// For `decision`: the rates of its two pools, racing to the threshold.
import { blank, COLOURS, FAINT, rule, write } from "./canvas.js";
import { part, say } from "./dom.js";
import { send } from "./link.js";
import { roll, rollLength } from "./scope.js";
/** @typedef {import("./history.js").History} History */
/** @typedef {import("./types.js").Patch} Patch */
/** @typedef {import("./types.js").PatchNode} PatchNode */

const TOP_HZ = 60; // which is 1 in audio units
const CHOSEN_HZ = 15;
const LANES = 64; // pixels
const REST_MS = 400;

let hzPerUnit = TOP_HZ;

/**
 * @param {PatchNode} node
 * @param {Patch} patch
 */
export function showRace(node, patch) {
  const inHz = node.values.some(({ name, lines }) => name === "units" && lines[0] === "model");
  hzPerUnit = inHz ? 1 : TOP_HZ;
  const names = patch.controls.map((control) => control.name);
  part("trial").hidden = !names.includes("gate") || !names.includes("reset");
}

/**
 * @param {History[]} histories of a, b and choice
 * @param {number} rate
 */
export function drawRace(histories, rate) {
  const sheet = blank("race");
  const { pen, width, height } = sheet;
  if (histories.length < 3) return;
  const choice = histories[2].at(0);
  say(part("race-note"), choice ? `${choice > 0 ? "A" : "B"} has won` : "undecided");
  const placeHz = (/** @type {number} */ hz) => height - 2 - ((height - 2) * hz) / TOP_HZ;
  const past = { ...sheet, width: width - LANES };
  ["A", "B"].forEach((name, pool) => {
    const hz = hzPerUnit * histories[pool].at(0);
    const x = past.width + 8 + 28 * pool;
    roll(past, histories[pool], rollLength(rate), (value) => placeHz(hzPerUnit * value), COLOURS[pool]);
    pen.fillRect(x, placeHz(hz), 22, height);
    write(sheet, name, x + 11, Math.max(placeHz(hz) - 5, 10), { colour: COLOURS[pool], align: "center" });
  });
  pen.setLineDash([4, 4]);
  rule(sheet, FAINT, 0, placeHz(CHOSEN_HZ), width, placeHz(CHOSEN_HZ));
  pen.setLineDash([]);
  write(sheet, `${TOP_HZ} Hz; the dashes mark the threshold, ${CHOSEN_HZ} Hz`, 1, 10);
}

part("trial").onclick = () => {
  const set = (/** @type {number} */ gate) => {
    send("move", { name: "gate", value: gate });
    send("move", { name: "reset", value: 1 - gate });
  };
  set(0);
  setTimeout(set, REST_MS, 1);
};
