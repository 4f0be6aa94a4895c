// Makes dist/ from the modules in build/. After a change to the TypeScript alone, this is all that needs to run.

import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { asLiterals, bundle, packModule } from "./embed.js";
import { runTool } from "./run.js";
import { buildViewer } from "./viewer.js";

const DECODER = "build/decoder/optimized.wasm";

/** @type {import("esbuild").BuildOptions} */
const common = { bundle: true, format: "esm", target: "es2022" };
// The entries share a chunk, so that an address that is set through one holds for the other.
const entries = { ...common, entryPoints: ["js/index.ts", "js/element.ts"], splitting: true };
const embedded = asLiterals({ WORKER: bundle("js/worker.ts", {}), PACKED_MODULE: packModule(DECODER) });

rmSync("dist", { recursive: true, force: true });
buildSync({ ...common, entryPoints: ["js/worker.ts"], outdir: "dist" });
buildSync({ ...entries, outdir: "dist" });
buildSync({ ...entries, outdir: "dist/bundler", conditions: ["embedded"], define: embedded });
runTool("typescript/bin/tsc", "--project", "js");
copyFileSync(DECODER, "dist/decoder.wasm");
writeFileSync("dist/viewer.html", buildViewer("build/viewer/optimized.wasm"));

for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(`../../${licence}`, licence);
copyFileSync("../../docs/browser.md", "README.md");
