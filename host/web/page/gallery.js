// A dialog with all that can be opened.
import { find, make, part } from "./dom.js";
import { dropDraft } from "./editor.js";
import { ask, on } from "./link.js";
/** @typedef {import("./types.js").Entry} Entry */

const SHELVES = new Map([
  ["own", "Your file"],
  ["", "Effects and instruments"],
  ["systems", "Classic attractors"],
  ["plugins", "Plugins by themselves"],
  ["nef", "Networks of populations"],
  ["paper", "The papers' figures"],
  ["with-lv2", "With other people's plugins"],
]);

const dialog = find("gallery", HTMLDialogElement);
const search = find("search", HTMLInputElement);
/** @type {Entry[]} */
let entries = [];

/**
 * @param {Entry} entry
 * @returns {HTMLElement}
 */
function makeCard({ name, about }) {
  const card = make("button", { "aria-label": name }, make("b", {}, name), make("span", { class: "hint" }, about));
  card.onclick = () => {
    dialog.close();
    dropDraft();
    ask("open", { name });
  };
  return card;
}

function list() {
  const wanted = search.value.toLowerCase();
  const found = entries.filter(({ name, about }) => `${name} ${about}`.toLowerCase().includes(wanted));
  const shelves = new Set([...SHELVES.keys(), ...found.map((entry) => entry.shelf)]);
  part("shelves").replaceChildren(...[...shelves].flatMap((shelf) => {
    const cards = found.filter((entry) => entry.shelf === shelf).map(makeCard);
    return cards.length ? [make("h3", {}, SHELVES.get(shelf) || shelf), make("div", {}, ...cards)] : [];
  }));
}

on("hello", (hello) => {
  entries = hello.gallery;
});
search.oninput = list;
part("close").onclick = () => dialog.close();
part("browse").onclick = () => {
  list();
  dialog.showModal();
};
part("restart").onclick = () => ask("restart");
