// Importing this module defines `<rle-image>`.

import { RleImageElement } from "./image-element.js";
import { Remote } from "./remote.js";
import type { Service } from "./service.js";

export { RleImageElement };

// Bundlers know this form, and bundle the worker too.
const newWorker = (): Worker => new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
RleImageElement.worker = new Remote<Service>(newWorker);
if (!customElements.get("rle-image")) customElements.define("rle-image", RleImageElement);
