// What basin says, and the header.
import { make, part, say } from "./dom.js";
import { on } from "./link.js";

const MOST_LINES = 100;

const list = part("messages");
let soundInPage = false;
let heard = true;

/**
 * @param {string} text
 * @param {string} kind
 */
function add(text, kind) {
  if (list.lastChild && list.lastChild.textContent === text) list.lastChild.remove();
  list.append(make("li", { class: kind }, text));
  if (list.children.length > MOST_LINES) list.children[0].remove();
  list.scrollTop = list.scrollHeight;
}

/** @param {boolean} building */
function showStatus(building) {
  const where = soundInPage ? "No JACK server: playing in this page" : "Playing on JACK";
  say(part("status"), building ? "Building…" : heard ? where : "Playing, with no output for the speakers");
}

on("message", ({ text }) => add(text, text.startsWith("warning") ? "warning" : "news"));
on("mistake", ({ text }) => add(text, "mistake"));
on("answer", ({ ok, text }) => {
  for (const line of [...list.children]) if (!ok && line.textContent === text) line.remove();
  if (!ok) add(text, "mistake");
});
on("status", ({ building }) => showStatus(building));

on("hello", (hello) => {
  ({ soundInPage } = hello);
  list.replaceChildren();
  document.body.classList.remove("lost");
});

on("patch", ({ name, about, outputs }) => {
  heard = outputs.some((output) => !output.cv);
  document.title = `${name} – basin`;
  say(part("name"), name);
  say(part("about"), about);
  showStatus(false);
});

on("lost", () => {
  document.body.classList.add("lost");
  say(part("status"), "Reconnecting… If basin was started again, open its new address.");
});
