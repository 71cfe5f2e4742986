// What the drawn views share.
import { find } from "./dom.js";

export const COLOURS = ["#5ad1e6", "#ffc857", "#f78fb3", "#8be28b", "#b69cff", "#ff9f5a", "#7fb2ff", "#dfe7f3"];
export const FAINT = "#93a3bb";
export const LINE = "#243049";

/** @typedef {{pen: CanvasRenderingContext2D, width: number, height: number}} Sheet */

/**
 * The canvas, cleared and as sharp as the screen, in CSS pixels.
 * @param {string} id
 * @returns {Sheet}
 */
export function blank(id) {
  const canvas = find(id, HTMLCanvasElement);
  const { clientWidth: width, clientHeight: height } = canvas;
  const scale = window.devicePixelRatio;
  if (canvas.width !== Math.round(width * scale)) canvas.width = Math.round(width * scale);
  if (canvas.height !== Math.round(height * scale)) canvas.height = Math.round(height * scale);
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw");
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.font = "10px system-ui, sans-serif";
  pen.lineJoin = "bevel";
  return { pen, width, height };
}

/**
 * @param {Sheet} sheet
 * @param {string} colour
 * @param {number[]} ends x and y of one end, and of the other
 */
export function rule({ pen }, colour, ...ends) {
  pen.strokeStyle = colour;
  pen.lineWidth = 1;
  pen.beginPath();
  pen.moveTo(ends[0], ends[1]);
  pen.lineTo(ends[2], ends[3]);
  pen.stroke();
}

/**
 * @param {Sheet} sheet
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {{colour?: string, align?: CanvasTextAlign}} style
 */
export function write({ pen }, text, x, y, { colour = FAINT, align = "left" } = {}) {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

/**
 * About three digits.
 * @param {number} value
 * @returns {string}
 */
export function short(value) {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(3)));
}
