// Calls from a page to the functions of a worker.

type Functions = Record<string, (...parameters: never[]) => unknown>;
type Request = { id: number; name: string; parameters: never[] };
type Reply = { id: number; value: unknown } | { id: number; error: string };
type Pending = { resolve(value: unknown): void; reject(error: Error): void };

/** The page's side. The worker starts with the first call. */
export class Remote<Service extends Functions> {
  readonly #newWorker: () => Worker;
  readonly #pending = new Map<number, Pending>();
  #worker: Worker | undefined;
  #nextId = 0;

  constructor(newWorker: () => Worker) {
    this.#newWorker = newWorker;
  }

  /** Buffers among the parameters are moved to the worker. */
  call<Name extends keyof Service>(
    name: Name,
    ...parameters: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      this.#worker ??= this.#start();
      this.#worker.postMessage({ id, name, parameters }, parameters.filter(isTransferable));
      this.#pending.set(id, { resolve, reject });
    });
  }

  #start(): Worker {
    const worker = this.#newWorker();
    worker.addEventListener("message", ({ data: reply }: MessageEvent<Reply>) => {
      const pending = this.#pending.get(reply.id);
      this.#pending.delete(reply.id);
      if ("error" in reply) pending?.reject(new Error(reply.error));
      else pending?.resolve(reply.value);
    });
    worker.addEventListener("error", () => {
      worker.terminate();
      this.#worker = undefined;
      for (const { reject } of this.#pending.values()) reject(new Error("the decoder's worker could not be started"));
      this.#pending.clear();
    });
    return worker;
  }
}

/** The worker's side. */
export function serve(service: Functions): void {
  addEventListener("message", async ({ data: { id, name, parameters } }: MessageEvent<Request>) => {
    try {
      const value = await service[name]?.(...parameters);
      postMessage({ id, value }, { transfer: [value].filter(isTransferable) });
    } catch (error) {
      postMessage({ id, error: messageOf(error) });
    }
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function isTransferable(value: unknown): value is Transferable {
  return value instanceof ArrayBuffer || value instanceof ImageBitmap;
}
