// Builds the package and the viewer in dist/.

import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { buildModule } from "./module.js";
import { runTool } from "./run.js";
import { buildViewer } from "./viewer.js";

// This crate keeps no lock file. It starts from the library's, so that both use the same versions.
copyFileSync("../../Cargo.lock", "Cargo.lock");
const decoder = buildModule("build/decoder", []);
const decoderAndPngWriter = buildModule("build/viewer", ["png"]);

rmSync("dist", { recursive: true, force: true });
const entryPoints = ["js/index.ts", "js/element.ts", "js/worker.ts"];
buildSync({ entryPoints, outdir: "dist", bundle: true, format: "esm", target: "es2022" });
runTool("typescript/bin/tsc", "--project", "js");
copyFileSync(decoder, "dist/decoder.wasm");
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(`../../${licence}`, licence);

copyFileSync("../../docs/browser.md", "README.md");
writeFileSync("dist/viewer.html", buildViewer(decoderAndPngWriter));
