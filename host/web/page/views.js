// Chooses the node that is shown, feeds the views, and draws them.
import { drawOrbit, extendOrbit, showOrbit } from "./attractor.js";
import { drawDiagram, markNode } from "./diagram.js";
import { clamp, make, part, say } from "./dom.js";
import { record } from "./history.js";
import { extendMemory, showMemory } from "./hopfield.js";
import { on, send } from "./link.js";
import { drawRace, showRace } from "./race.js";
import { drawRaster, extendRaster, showRaster } from "./raster.js";
import { drawScope } from "./scope.js";
import { drawSpectrum } from "./spectrum.js";
/** @typedef {import("./history.js").History} History */
/** @typedef {import("./types.js").Patch} Patch */
/** @typedef {import("./types.js").PatchNode} PatchNode */

const FRAME_MS = 30;
const LONGEST_FRAME_MS = 100;
const DRAWING_SHARE = 0.2; // of the time, so that a slow machine has enough left for the sound

/** @type {Patch | undefined} */
let patch;
/** @type {PatchNode | undefined} */
let node;
/** @type {History[]} */
let outputs = [];
/** @type {History[]} */
let signals = [];
let drawnMs = 0;
let costMs = 0;

/**
 * The node that most people would want to see first has the highest.
 * @param {PatchNode} each
 * @returns {number}
 */
function appeal(each) {
  const special = each.patterns.length > 0 || each.plugin === "decision";
  const network = each.neurons > 0 && each.plugin !== "filter";
  const dimensions = Math.min(each.outputs.filter((port) => port.smooth).length, 3);
  return 16 * Number(special) + 8 * Number(network) + 4 * Number(each.neurons > 0) + dimensions;
}

function look() {
  send("look", { node: node ? node.name : "", visible: !document.hidden });
}

/** @param {PatchNode | undefined} shown */
function inspect(shown) {
  say(part("node-name"), shown ? `${shown.name}: ${shown.plugin}` : "This patch has no nodes");
  say(part("node-about"), shown ? shown.about : "");
  part("node-values").replaceChildren(...(shown ? shown.values : []).flatMap(({ name, lines }) =>
    [make("dt", {}, name), make("dd", {}, lines.join("\n"))]));
}

/**
 * @param {string} name
 * @param {boolean} anew whether what has been drawn is to go
 */
function pick(name, anew) {
  if (!patch) return;
  node = patch.nodes.find((each) => each.name === name && !each.send);
  const remembers = node !== undefined && node.patterns.length > 0;
  const decides = node !== undefined && node.plugin === "decision";
  part("memory").hidden = !remembers;
  part("contest").hidden = !decides;
  part("orbit").hidden = remembers || decides;
  if (node && remembers) showMemory(node);
  if (node && decides) showRace(node, patch);
  if (anew) {
    signals = [];
    showOrbit(node);
    showRaster(node);
  }
  inspect(node);
  markNode(name);
  look();
}

/**
 * What has been drawn of a node goes on through an edit that leaves this alone.
 * @param {PatchNode | undefined} each
 * @returns {string}
 */
function outline(each) {
  return JSON.stringify(each && [each.name, each.plugin, each.neurons, each.spiking, each.outputs]);
}

on("patch", (next) => {
  const same = patch !== undefined && patch.name === next.name;
  const nodes = next.nodes.filter((each) => !each.send);
  const kept = nodes.find((each) => same && node && each.name === node.name);
  const shown = kept || nodes.sort((a, b) => appeal(b) - appeal(a))[0];
  if (!same || outputs.length !== next.outputs.length) outputs = [];
  patch = next;
  drawDiagram(next, (name) => pick(name, true));
  pick(shown ? shown.name : "", !kept || outline(kept) !== outline(node));
});

/**
 * Packets for the node that was shown before may still be on their way.
 * @param {number} index
 * @returns {boolean}
 */
function isShown(index) {
  return patch !== undefined && node !== undefined && patch.nodes[index] === node;
}

on("signals", ({ node: index, channels }) => {
  if (index < 0) record(outputs, channels);
  if (!isShown(index)) return;
  record(signals, channels);
  extendOrbit(signals, channels[0].length);
});

on("activity", (activity) => {
  if (!isShown(activity.node)) return;
  extendRaster(activity);
  if (!part("memory").hidden) extendMemory(activity);
});

/** @param {number} nowMs */
function draw(nowMs) {
  requestAnimationFrame(draw);
  if (!patch || nowMs - drawnMs < clamp(costMs / DRAWING_SHARE, FRAME_MS, LONGEST_FRAME_MS)) return;
  const startMs = performance.now();
  setTimeout(() => { // once it has been painted
    costMs += 0.1 * (performance.now() - startMs - costMs);
  });
  const names = (/** @type {{name: string}[]} */ ports) => ports.map((port) => port.name);
  if (!part("orbit").hidden) drawOrbit(Math.min(nowMs - drawnMs, 100) / 1000);
  if (!part("contest").hidden) drawRace(signals, patch.rate);
  drawRaster();
  say(part("traces-note"), drawScope("trace", signals, names(node ? node.outputs : []), patch.rate));
  say(part("scope-note"), drawScope("scope", outputs, names(patch.outputs), patch.rate));
  drawSpectrum(outputs, patch.rate);
  drawnMs = nowMs;
}

document.addEventListener("visibilitychange", look);
requestAnimationFrame(draw);
