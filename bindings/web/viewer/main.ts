import { RleImageElement } from "../js/image-element.js";
import { Remote } from "../js/remote.js";
import { Card } from "./card.js";
import { find } from "./dom.js";
import type { ViewerService } from "./worker.js";

/** The worker's script. The build puts it in, since a page on disk may not load one from a file. */
declare const WORKER: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
const worker = new Remote<ViewerService>(() => new Worker(workerUrl));
RleImageElement.worker = worker;
customElements.define("rle-image", RleImageElement);

function show(files: FileList | null | undefined): void {
  const cards = Array.from(files ?? [], (file) => new Card(file, worker).element);
  find(document, "main").prepend(...cards);
  if (cards.length > 0) scrollTo(0, 0);
}

const picker = find<HTMLInputElement>(document, "#picker");
find(document, "#open").addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  show(picker.files);
  // Or the same file could not be picked again.
  picker.value = "";
});

addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  show(event.dataTransfer?.files);
});
addEventListener("paste", (event) => show(event.clipboardData?.files));
