import { unpack, workerFromText } from "../js/embedding.js";
import { Pool } from "../js/pool.js";
import { startWorker } from "../js/start-worker.js";
import type { ViewerService } from "./worker.js";

// The build puts these in, since a page on disk may not load them from files.
declare const WORKER: string;
declare const PACKED_MODULE: string;

let module: Promise<ArrayBuffer> | undefined;

export const pool = new Pool<ViewerService>(async () => {
  module ??= unpack(PACKED_MODULE);
  return startWorker([() => workerFromText(WORKER)], await module);
});
