import { Card } from "./card.js";
import { announce, find } from "./dom.js";
import { type Found, fromFiles, fromPickedFolder, fromTransfer } from "./dropped.js";

const dropArea = find(document, "#drop-area");
const filePicker = find<HTMLInputElement>(document, "#file-picker");
const folderPicker = find<HTMLInputElement>(document, "#folder-picker");

function show({ files, problems }: Found): void {
  if (files.length === 0 && problems.length === 0) return;
  find(document, "#problems").textContent = problems.join("\n");
  find(document, "main").prepend(...files.map((file) => new Card(file, remove).element));
  scrollTo(0, 0);
  if (files.length > 0) announce(`Opening ${files.length === 1 ? files[0]?.name : `${files.length} files`}.`);
}

/** The focus would be lost with the card, so it goes to a neighbour. */
function remove(card: HTMLElement): void {
  const neighbour = card.nextElementSibling ?? card.previousElementSibling;
  card.remove();
  (neighbour ? find(neighbour, ".close") : dropArea).focus();
}

function onPick(picker: HTMLInputElement, read: (files: FileList) => Found): void {
  picker.addEventListener("change", () => {
    if (picker.files) show(read(picker.files));
    // Or the same file could not be picked again.
    picker.value = "";
  });
}

onPick(filePicker, fromFiles);
onPick(folderPicker, fromPickedFolder);
dropArea.addEventListener("click", () => filePicker.click());
find(document, "#open-files").addEventListener("click", () => filePicker.click());
find(document, "#open-folder").addEventListener("click", () => folderPicker.click());

addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (event.dataTransfer) fromTransfer(event.dataTransfer).then(show);
});
addEventListener("paste", (event) => {
  if (event.clipboardData) fromTransfer(event.clipboardData).then(show);
});
