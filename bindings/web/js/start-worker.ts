import { Remote } from "./remote.js";
import type { Service } from "./service.js";

/** Starts a worker in the first of these ways that the page allows, and loads the module in it. */
export async function startWorker<S extends Service>(
  makers: (() => Worker)[],
  module: ArrayBuffer,
): Promise<Remote<S>> {
  const failures: unknown[] = [];
  for (const makeWorker of makers) {
    let worker: Remote<Service> | undefined;
    try {
      worker = new Remote<Service>(makeWorker());
      await worker.call("start", module);
      return worker as Remote<S>;
    } catch (error) {
      worker?.end();
      failures.push(error);
    }
  }
  throw failures[0];
}
