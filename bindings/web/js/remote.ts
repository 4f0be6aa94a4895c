// Calls from a page to the functions of a worker.

type Functions = Record<string, (...parameters: never[]) => unknown>;
type Request = { id: number; name: string; parameters: never[] };
type Reply = { id: number; value: unknown } | { id: number; error: string };
type Pending = { resolve(value: unknown): void; reject(error: Error): void };

/** The page's side. */
export class Remote<Service extends Functions> {
  readonly #worker: Worker;
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;
  #endedBy: Error | undefined;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.addEventListener("message", ({ data: reply }: MessageEvent<Reply>) => {
      const pending = this.#pending.get(reply.id);
      this.#pending.delete(reply.id);
      if ("error" in reply) pending?.reject(new Error(reply.error));
      else pending?.resolve(reply.value);
    });
    worker.addEventListener("error", () => this.end(new Error("the decoder's worker could not be started")));
  }

  /** The parameters are copied. */
  call<Name extends keyof Service>(
    name: Name,
    ...parameters: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    if (this.#endedBy) return Promise.reject(this.#endedBy);
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      this.#worker.postMessage({ id, name, parameters });
      this.#pending.set(id, { resolve, reject });
    });
  }

  /** Stops the worker, whatever it is doing. Calls that have no answer yet fail with `reason`. */
  end(reason = new Error("the decoder's worker was stopped")): void {
    this.#worker.terminate();
    this.#endedBy = reason;
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#pending.clear();
  }
}

/** The worker's side. */
export function serve(service: Functions): void {
  addEventListener("message", async ({ data: { id, name, parameters } }: MessageEvent<Request>) => {
    try {
      const value = await service[name]?.(...parameters);
      const transfer = Object.values(value ?? {}).filter((field) => field instanceof ImageBitmap);
      postMessage({ id, value }, { transfer });
    } catch (error) {
      postMessage({ id, error: messageOf(error) });
    }
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
