// Shares workers among files, so that a slow file holds up no other.
//
// A worker for each file would be too many for a page of icons. So files share one, until a job takes long: its file
// then keeps that worker, and the others move to a new one. Decoding cannot be interrupted, so a slow job is cancelled
// by ending its worker.

import type { Remote } from "./remote.js";
import type { Service } from "./service.js";

/** A job that takes longer than this is slow. */
const SLOW_MS = 300;
/** When this many are all busy with slow jobs, other files must wait. */
const MAX_WORKERS = 16;

/** A file as the page keeps it. Any worker can open it from this. */
export type Source = { readonly id: number; readonly bytes: ArrayBuffer };

type Job<S extends Service> = {
  source: Source;
  signal: AbortSignal;
  run(worker: Remote<S>): Promise<void>;
  reject(reason: unknown): void;
};

type Slot<S extends Service> = {
  worker: Promise<Remote<S>>;
  opened: Set<Source>;
  isBusy: boolean;
  /** The slow file that has this worker to itself. */
  owner?: Source;
};

let nextId = 0;

export function newSource(bytes: ArrayBuffer): Source {
  return { id: nextId++, bytes };
}

export class Pool<S extends Service> {
  readonly #startWorker: () => Promise<Remote<S>>;
  /** The one that was started first comes first. */
  readonly #slots = new Set<Slot<S>>();
  readonly #waiting = new Set<Job<S>>();

  constructor(startWorker: () => Promise<Remote<S>>) {
    this.#startWorker = startWorker;
  }

  /** Calls `work` with a worker that has the file open. `signal` drops the job if it is still waiting, or is slow. */
  run<T>(source: Source, signal: AbortSignal, work: (worker: Remote<S>) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiting.add({ source, signal, reject, run: (worker) => work(worker).then(resolve) });
      this.#dispatch();
    });
  }

  /** Frees what the workers hold of a file. A later job opens it again. */
  release(source: Source): void {
    for (const slot of this.#slots) {
      if (slot.owner === source) this.#end(slot);
      // A worker that has failed holds nothing to free.
      else if (slot.opened.delete(source)) slot.worker.then((worker) => close(worker, source)).catch(() => {});
    }
    this.#dispatch();
  }

  #dispatch(): void {
    for (const job of this.#waiting) {
      if (job.signal.aborted) {
        this.#waiting.delete(job);
        job.reject(job.signal.reason);
        continue;
      }
      const slot = this.#slotFor(job.source);
      if (slot && !slot.isBusy) {
        this.#waiting.delete(job);
        this.#execute(job, slot);
      }
    }
  }

  #slotFor(source: Source): Slot<S> | undefined {
    const slots = [...this.#slots];
    const existing = slots.find((slot) => slot.owner === source) ?? slots.find((slot) => !slot.owner);
    if (existing) return existing;
    if (slots.length === MAX_WORKERS) {
      const idle = slots.find((slot) => !slot.isBusy);
      if (!idle) return undefined;
      this.#end(idle);
    }
    const slot = { worker: this.#startWorker(), opened: new Set<Source>(), isBusy: false };
    this.#slots.add(slot);
    // The next job tries again with another.
    slot.worker.catch(() => this.#slots.delete(slot));
    return slot;
  }

  async #execute(job: Job<S>, slot: Slot<S>): Promise<void> {
    const { source, signal } = job;
    const cancel = (): void => this.#end(slot);
    let timer: ReturnType<typeof setTimeout> | undefined;
    slot.isBusy = true;
    try {
      const worker = await slot.worker;
      signal.throwIfAborted();
      timer = setTimeout(() => {
        slot.owner = source;
        if (signal.aborted) cancel();
        else signal.addEventListener("abort", cancel);
        this.#dispatch();
      }, SLOW_MS);
      // The worker takes its calls in order, so the job need not wait for the answer to the first.
      await Promise.all([ensureOpen(worker, slot.opened, source), job.run(worker)]);
    } catch (error) {
      job.reject(error);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
      slot.isBusy = false;
      this.#dispatch();
    }
  }

  #end(slot: Slot<S>): void {
    this.#slots.delete(slot);
    slot.worker.then((worker) => worker.end());
  }
}

async function ensureOpen(worker: Remote<Service>, opened: Set<Source>, source: Source): Promise<void> {
  if (opened.has(source)) return;
  opened.add(source);
  await worker.call("open", source.id, source.bytes);
}

function close(worker: Remote<Service>, { id }: Source): Promise<void> {
  return worker.call("close", id);
}
