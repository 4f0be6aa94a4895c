// Importing this module defines `<rle-image>`. Where there are no elements, as on a server, it defines nothing.

import { RleImageElement } from "./image-element.js";

export { setModuleUrl } from "./module.js";
export { RleImageElement };

if (globalThis.customElements && !customElements.get("rle-image")) customElements.define("rle-image", RleImageElement);
