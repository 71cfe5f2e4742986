// The patch as boxes and wires.
import { fill, find } from "./dom.js";
import { arrange } from "./layout.js";
/** @typedef {import("./types.js").Patch} Patch */
/** @typedef {import("./layout.js").Box & {name: string, plugin: string}} Labelled */

const WIDTH = 88;
const HEIGHT = 34;
const COLUMN = 126;
const ROW = 42;
const MARGIN = 14;
const MOST_NODES = 128;
const LEAST_SCALE = 0.62;

const diagram = find("diagram", SVGSVGElement);

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElementTagNameMap[K]}
 */
function shape(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, ...children);
}

/**
 * @param {Patch} patch
 * @returns {Labelled[]}
 */
function boxesOf(patch) {
  const inner = [
    ...patch.nodes.slice(0, MOST_NODES).map((node) => ({ ...node, id: `${node.send ? "send" : "node"}:${node.name}`, last: node.send })),
    ...patch.outputs.slice(0, MOST_NODES).map((output) => ({ ...output, id: `output:${output.name}`, plugin: "", last: true })),
  ];
  const inputs = [...new Set(inner.flatMap((box) => box.sources))].filter((id) => id.startsWith("input:"));
  const boxes = [...inputs.map((id) => ({ id, name: id.slice("input:".length), plugin: "", sources: [], last: false })), ...inner];
  const ids = new Set(boxes.map((box) => box.id));
  return boxes.map((box) => ({ ...box, sources: box.sources.filter((id) => ids.has(id)) }));
}

/**
 * @param {string} text
 * @returns {string}
 */
function cut(text) {
  return text.length > 12 ? `…${text.slice(-11)}` : text;
}

/**
 * @param {Labelled} box
 * @param {[number, number]} centre
 * @param {(name: string) => void} pick
 * @returns {SVGElement}
 */
function drawBox(box, [x, y], pick) {
  const height = box.plugin ? HEIGHT : 24;
  const group = shape("g", { transform: `translate(${x} ${y})`, class: box.plugin ? "node" : "port" },
    shape("title", {}, `${box.name} ${box.plugin}`),
    shape("rect", { x: -WIDTH / 2, y: -height / 2, width: WIDTH, height, rx: box.plugin ? 6 : 12 }),
    shape("text", { y: box.plugin ? -2 : 4 }, cut(box.name)),
    shape("text", { y: 11 }, cut(box.plugin)));
  if (!box.id.startsWith("node:")) return group;
  group.onclick = () => pick(box.name);
  group.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    pick(box.name);
  };
  return fill(group, { role: "button", tabindex: 0, "aria-label": `node ${box.name}`, "data-id": box.id });
}

/**
 * @param {[number, number][]} stops the centres of the two boxes, and of the places between them
 * @returns {string}
 */
function route(stops) {
  let [x, y] = stops[0];
  const [endX, endY] = stops[stops.length - 1];
  if (endX <= x) {
    const over = Math.min(y, endY) - HEIGHT;
    return `M${x + 22} ${y - HEIGHT / 2} C${x + 22} ${over} ${endX - 22} ${over} ${endX - 22} ${endY - HEIGHT / 2}`;
  }
  let path = `M${x + WIDTH / 2} ${y}`;
  for (const [nextX, nextY] of stops.slice(1)) {
    const between = (x + nextX) / 2;
    path += ` H${x + WIDTH / 2} C${between} ${y} ${between} ${nextY} ${nextX - WIDTH / 2} ${nextY}`;
    [x, y] = [nextX, nextY];
  }
  return path;
}

/**
 * @param {Patch} patch
 * @param {(name: string) => void} pick is told of a click on a node
 */
export function drawDiagram(patch, pick) {
  const boxes = boxesOf(patch);
  const { places, columns, rows } = arrange(boxes);
  const width = (columns - 1) * COLUMN + WIDTH + 2 * MARGIN;
  const height = rows * ROW + 2 * MARGIN;
  const placeOf = (/** @type {string} */ id) => places.get(id) || { column: 0, row: 0 };
  /** @type {(id: string) => [number, number]} */
  const centre = (id) => [MARGIN + WIDTH / 2 + COLUMN * placeOf(id).column, height / 2 + ROW * placeOf(id).row];
  const wires = boxes.flatMap((box) => box.sources.map((source) => {
    const stops = [source];
    for (let passed = placeOf(source).column + 1; passed < placeOf(box.id).column; passed++) stops.push(`${source}@${passed}`);
    const d = route([...stops, box.id].map(centre));
    return shape("path", { d, "marker-end": "url(#arrow)", "data-from": source, "data-to": box.id });
  }));
  const arrow = shape("marker", { id: "arrow", markerWidth: 4, markerHeight: 4, refX: 4, refY: 2, orient: "auto" },
    shape("path", { d: "M0 0 4 2 0 4z" }));
  diagram.setAttribute("viewBox", `0 0 ${width} ${height}`);
  diagram.style.width = `clamp(${LEAST_SCALE * width}px, min(100%, ${(24 * width) / height}vh), ${width}px)`;
  diagram.replaceChildren(arrow, ...wires, ...boxes.map((box) => drawBox(box, centre(box.id), pick)));
}

/** @param {string} name */
export function markNode(name) {
  const id = `node:${name}`;
  for (const box of diagram.querySelectorAll("[data-id]")) {
    box.setAttribute("aria-pressed", String(box.getAttribute("data-id") === id));
  }
  for (const wire of diagram.querySelectorAll("[data-from]")) {
    wire.classList.toggle("lit", [wire.getAttribute("data-from"), wire.getAttribute("data-to")].includes(id));
  }
}
