// Plays the sound in the page. It goes from a worker straight to the audio thread, so that drawing
// never holds it up.
import { part, say } from "./dom.js";
import { emit, on, socketAddress } from "./link.js";

const RATE = 48000;

const button = part("sound");
/** @type {AudioContext | undefined} */
let context;
let muted = false;

function showState() {
  const playing = context !== undefined && context.state === "running";
  say(button, playing ? "Mute" : "Turn sound on");
  button.classList.toggle("main", !playing);
}

async function start() {
  context = new AudioContext({ sampleRate: RATE, latencyHint: "interactive" });
  context.onstatechange = showState;
  showState();
  await context.audioWorklet.addModule("sound-player.js");
  const player = new AudioWorkletNode(context, "player", { numberOfInputs: 0, outputChannelCount: [2] });
  const channel = new MessageChannel();
  player.port.postMessage(channel.port1, [channel.port1]);
  player.port.onmessage = ({ data }) => {
    button.dataset.gaps = String(data);
    if (data === 3) emit("message", { text: "warning: the sound arrives unevenly, and has had gaps" });
  };
  new Worker("sound-fetcher.js", { type: "module" }).postMessage(socketAddress("sound"), [channel.port2]);
  player.connect(context.destination);
}

on("hello", ({ soundInPage }) => {
  button.hidden = !soundInPage;
  if (soundInPage && !context) start();
});

// A browser keeps silent until the user has done something.
for (const type of ["click", "keydown", "drop"]) {
  window.addEventListener(type, (event) => {
    if (context && !muted && event.target !== button) context.resume();
  }, true);
}

button.onclick = () => {
  if (!context) return;
  muted = context.state === "running";
  if (muted) context.suspend();
  else context.resume();
};
