// The socket to the session. It reconnects by itself.
/** @typedef {import("./types.js").Messages} Messages */
/** @typedef {import("./types.js").Answer} Answer */

const RETRY_MS = 500;
const HEADER_BYTES = 24;

/** @type {Map<string, ((message: any) => void)[]>} */
const listeners = new Map();
/** @type {((answer: Answer) => void)[]} */
const waiting = [];
/** @type {WebSocket | undefined} */
let socket;
let mostText = Infinity;

/**
 * @template {keyof Messages} T
 * @param {T} type
 * @param {(message: Messages[T]) => void} listener
 */
export function on(type, listener) {
  listeners.set(type, [...(listeners.get(type) || []), listener]);
}

/**
 * Also for what the page finds out by itself.
 * @template {keyof Messages} T
 * @param {T} type
 * @param {Messages[T]} message
 */
export function emit(type, message) {
  for (const listener of listeners.get(type) || []) listener(message);
}

/**
 * @param {string} name
 * @returns {string}
 */
export function socketAddress(name) {
  return new URL(name, location.href).href.replace(/^http/, "ws");
}

/**
 * @param {string | ArrayBuffer} data
 * @returns {boolean} false if there is no connection
 */
export function sendRaw(data) {
  if (!socket || socket.readyState !== WebSocket.OPEN) return false;
  socket.send(data);
  return true;
}

/**
 * @param {string} type
 * @param {object} [fields]
 */
export function send(type, fields) {
  sendRaw(JSON.stringify({ type, ...fields }));
}

/**
 * For a request that gets an answer. One that replaces another shares its answer.
 * @param {string} type
 * @param {object} [fields]
 * @returns {Promise<Answer>}
 */
export function ask(type, fields) {
  const request = JSON.stringify({ type, ...fields });
  return new Promise((resolve) => {
    waiting.push(resolve);
    if (new Blob([request]).size > mostText) {
      emit("answer", { ok: false, line: 0, text: `The page can send up to ${mostText / 1024} KiB.` });
    } else if (!sendRaw(request)) {
      emit("answer", { ok: false, line: 0, text: "There is no connection to basin." });
    }
  });
}

/** @param {ArrayBuffer} packet */
function unpack(packet) {
  const [kind, node, rows, count] = new Int32Array(packet, 0, 4);
  if (kind === 0) {
    const channels = Array.from({ length: rows }, (_, row) =>
      new Float32Array(packet, HEADER_BYTES + 4 * row * count, count));
    emit("signals", { node, channels });
  } else {
    const [low, high] = new Float32Array(packet, 16, 2);
    const levels = new Uint8Array(packet, HEADER_BYTES);
    emit("activity", { node, rows, levels, low, high, gap: kind === 2 });
  }
}

export function connect() {
  socket = new WebSocket(socketAddress("session"));
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    if (typeof data !== "string") return unpack(data);
    const message = JSON.parse(data);
    return emit(message.type, message);
  };
  socket.onclose = () => {
    emit("lost", {});
    if (waiting.length) emit("answer", { ok: false, line: 0, text: "The connection was lost." });
    setTimeout(connect, RETRY_MS);
  };
}

on("hello", (hello) => {
  mostText = hello.mostText;
});
on("answer", (answer) => {
  for (const resolve of waiting.splice(0)) resolve(answer);
});
