// Puts a module and a worker inside a script. js/embedding.ts takes them out.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

/**
 * @param {string} module The path of a WebAssembly module.
 * @returns {string}
 */
export function packModule(module) {
  return gzipSync(readFileSync(module), { level: 9 }).toString("base64");
}

/**
 * A script or style sheet with all that it imports.
 * @param {string} entry
 * @param {Record<string, string>} constants
 * @returns {string}
 */
export function bundle(entry, constants) {
  const options = { entryPoints: [entry], define: asLiterals(constants), target: "es2022" };
  const { outputFiles } = buildSync({ ...options, bundle: true, minify: true, write: false });
  return outputFiles.map((file) => file.text).join("");
}

/**
 * @param {Record<string, string>} constants
 * @returns {Record<string, string>} The same, in the form of esbuild's `define`.
 */
export function asLiterals(constants) {
  return Object.fromEntries(Object.entries(constants).map(([name, text]) => [name, JSON.stringify(text)]));
}
