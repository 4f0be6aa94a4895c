// Builds the WebAssembly modules of the package and the viewer in build/.

import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { run, runTool } from "./run.js";

const TARGET = "wasm32-unknown-unknown";

// This crate keeps no lock file. It starts from the library's, so that both use the same versions.
copyFileSync("../../Cargo.lock", "Cargo.lock");
buildModule("build/decoder", []);
buildModule("build/viewer", ["png"]);

/**
 * Builds the WebAssembly module and its JavaScript side in `folder`.
 * @param {string} folder
 * @param {string[]} features The crate's.
 */
function buildModule(folder, features) {
  const targetFolder = JSON.parse(run("cargo", "metadata", "--format-version=1", "--no-deps")).target_directory;
  run("cargo", "build", "--release", `--target=${TARGET}`, `--features=${features.join()}`);
  run("cargo", "run", "--package=bindgen", join(targetFolder, TARGET, "release/rle_studio_web.wasm"), folder);
  const module = join(folder, "optimized.wasm");
  const flags = ["-Oz", "--strip-debug", "--strip-producers", "--reorder-functions-by-name"];
  runTool("binaryen/bin/wasm-opt", ...flags, join(folder, "codec_bg.wasm"), "--output", module);
}
