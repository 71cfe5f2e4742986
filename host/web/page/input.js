// The looped input: a file that is dropped or chosen, or a chord that the page makes.
import { find, part, say } from "./dom.js";
import { emit, on, send, sendRaw } from "./link.js";

const chooser = find("file", HTMLInputElement);
let mostBytes = 0;

/** @param {File} file */
async function upload(file) {
  if (file.size > mostBytes) {
    emit("mistake", { text: `'${file.name}' is larger than ${mostBytes / 2 ** 20} MiB` });
    return;
  }
  const bytes = await file.arrayBuffer();
  send("upload", { name: file.name });
  sendRaw(bytes);
}

/**
 * Four seconds of sawtooth waves, each of a whole number of cycles, as a Sun audio file.
 * @returns {File}
 */
function chord() {
  const [rate, seconds] = [48000, 4];
  const file = new DataView(new ArrayBuffer(24 + 4 * rate * seconds));
  [0x2e736e64, 24, 4 * rate * seconds, 6, rate, 1].forEach((word, index) => file.setUint32(4 * index, word));
  for (let frame = 0; frame < rate * seconds; frame++) {
    let sum = 0;
    for (const hz of [55, 110.25, 165, 220.5, 261.75, 330.25]) {
      const phase = ((hz * frame) / rate) % 1;
      const edge = Math.max(0, 1 - (Math.min(phase, 1 - phase) * rate) / hz); // rounded, against aliasing
      sum += 2 * phase - 1 + (phase < 0.5 ? 1 : -1) * edge * edge;
    }
    file.setFloat32(24 + 4 * frame, 0.09 * sum);
  }
  return new File([file], "a chord");
}

on("hello", (hello) => {
  mostBytes = hello.mostUpload;
});
on("patch", (patch) => {
  part("input").hidden = !patch.readsInput;
});
on("loop", ({ name }) => {
  say(part("loop"), name ? `Looping ${name}` : "Drop a sound file on the page to loop it through the patch.");
  part("eject").hidden = !name;
  part("chord").classList.toggle("main", !name);
});

part("chord").onclick = () => upload(chord());
part("choose").onclick = () => chooser.click();
part("eject").onclick = () => send("eject");
chooser.onchange = () => {
  if (chooser.files && chooser.files.length) upload(chooser.files[0]);
  chooser.value = "";
};

// Before the editor, which would take the file for text.
for (const type of ["dragover", "dragleave", "drop"]) {
  window.addEventListener(type, (event) => {
    const dragged = event instanceof DragEvent && event.dataTransfer;
    if (!dragged || !dragged.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop" && dragged.files.length) upload(dragged.files[0]);
  }, true);
}
