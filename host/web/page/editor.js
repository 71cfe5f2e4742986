// The patch's text in CodeMirror. Apply plays it, and a mistake is marked at its line.
import { find, make, part, say } from "./dom.js";
import { ask, on } from "./link.js";
/** @typedef {import("./types.js").Answer} Answer */
/** @typedef {import("./types.js").Patch} Patch */

const editor = window.CodeMirror && window.CodeMirror(part("editor"), {
  mode: "yaml",
  lineNumbers: true,
  lineWrapping: true,
  screenReaderLabel: "The patch's text",
  // Tab leaves the editor, as it does any other field.
  extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-Enter": () => void apply(), "Cmd-Enter": () => void apply() },
});

/** @type {Patch | undefined} */
let patch;
let playing = ""; // the text, with plain line ends
let unmark = () => {};

/** @returns {boolean} whether the editor holds something that is not playing */
export function hasDraft() {
  return Boolean(editor) && editor.getValue() !== playing;
}

/** For the next patch to take its place. Undo still brings it back. */
export function dropDraft() {
  if (editor) playing = editor.getValue();
}

function showState() {
  say(part("editor-note"), hasDraft() ? "not playing yet" : "");
  part("apply").classList.toggle("main", hasDraft());
}

/** @param {Answer} answer */
function mark({ ok, line, text }) {
  unmark();
  if (ok) return;
  const index = Math.min(Math.max(line, 1), editor.lineCount()) - 1;
  const cause = line ? `Line ${line}: ${text.replace(/^.*?:\d+:\d+: /, "")}` : text;
  const widget = editor.addLineWidget(index, make("div", { class: "error", role: "alert" }, cause), { above: !line });
  const handle = editor.addLineClass(index, "background", line ? "error-line" : "");
  editor.scrollIntoView({ line: index, ch: 0 }, 80);
  unmark = () => {
    widget.clear();
    editor.removeLineClass(handle, "background", "error-line");
    unmark = () => {};
  };
}

/** @returns {Promise<boolean>} */
async function apply() {
  const lineEnd = patch && patch.text.includes("\r\n") ? "\r\n" : "\n";
  const answer = hasDraft() ? await ask("edit", { text: editor.getValue(lineEnd) }) : { ok: true, line: 0, text: "" };
  mark(answer);
  return answer.ok;
}

async function save() {
  if (await apply()) await ask("save");
}

on("patch", (next) => {
  const drafting = hasDraft();
  patch = next;
  playing = next.text.replace(/\r\n?/g, "\n");
  say(part("save"), next.writable ? "Save" : "Download");
  if (!editor) return;
  if (!drafting && editor.getValue() !== playing) {
    const [cursor, { top }, first] = [editor.getCursor(), editor.getScrollInfo(), !editor.getValue()];
    unmark();
    editor.setValue(playing);
    editor.setCursor(cursor);
    editor.scrollTo(0, top);
    if (first) editor.clearHistory();
  }
  showState();
});

on("download", ({ text }) => {
  const href = URL.createObjectURL(new Blob([text], { type: "application/yaml" }));
  const name = patch ? patch.name.replace(/^.*\/|\.ya?ml$/g, "") : "patch";
  make("a", { href, download: `${name}.yaml` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
});

part("apply").onclick = apply;
part("save").onclick = save;
document.addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});

if (editor) {
  editor.on("change", showState);
  editor.on("renderLine", (_, line, element) => { // a wrapped line hangs below its own start
    const columns = line.text.search(/\S|$/) + 2;
    element.style.textIndent = `-${columns}ch`;
    element.style.paddingLeft = `calc(4px + ${columns}ch)`;
  });
  window.addEventListener("beforeunload", (event) => hasDraft() && event.preventDefault());
} else {
  find("apply", HTMLButtonElement).disabled = true;
  part("editor").append(make("p", { class: "error" }, "The editor needs CodeMirror 5, which Debian has as libjs-codemirror."));
}
