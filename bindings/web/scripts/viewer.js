import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { bundle, packModule } from "./embed.js";

/**
 * The viewer as one page that needs no other file.
 * @param {string} module The path of the WebAssembly module.
 * @returns {string}
 */
export function buildViewer(module) {
  const worker = bundle("viewer/worker.ts", {});
  const script = bundle("viewer/main.ts", { WORKER: worker, PACKED_MODULE: packModule(module) });
  const style = bundle("viewer/style.css", {});
  // The browser itself then keeps the page off the network, and runs no script but ours.
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style)}`,
    "worker-src blob:",
    "img-src data:",
  ];
  return readFileSync("viewer/page.html", "utf8")
    .replace("%policy%", policy.join("; "))
    .replace("%icon%", `data:image/svg+xml;base64,${readFileSync("../../assets/icon.svg", "base64")}`)
    .replace("<!-- %style% -->", () => `<style>${style}</style>`)
    .replace("<!-- %script% -->", () => `<script>${script}</script>`);
}

/**
 * @param {string} text
 * @returns {string}
 */
function hashOf(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}
