import { Worker, parentPort } from "node:worker_threads";

type Methods = Record<string, (...args: never[]) => unknown>;
type Call = { id: number; method: string; args: never[] };
type Answer = { id: number; result?: unknown; failure?: string };

/** Answers a `Service`'s calls, in the thread that it started. */
export function serve(methods: Methods): void {
  parentPort?.on("message", async ({ id, method, args }: Call) => {
    try {
      parentPort?.postMessage({ id, result: await methods[method](...args) });
    } catch (error) {
      parentPort?.postMessage({
        id,
        failure: error instanceof Error ? error.message : String(error),
      });
    }
  });
}

/** Functions that run in a thread of their own, which starts at the first call and after a `stop`. */
export class Service<M extends Methods> {
  private worker?: Worker;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private calls = 0;
  private readonly script: URL;

  constructor(script: URL) {
    this.script = script;
  }

  /** Starts the thread ahead of its first call. */
  start(): Worker {
    if (this.worker) return this.worker;
    // A roomy young generation halves the time that parsing spends in garbage collection.
    const worker = new Worker(this.script, { resourceLimits: { maxYoungGenerationSizeMb: 96 } });
    worker.on("message", (answer: Answer) => this.waiting.get(answer.id)?.(answer));
    worker.on("error", (error) => worker === this.worker && void this.stop(error.message));
    return (this.worker = worker);
  }

  /** Calls one of the functions. */
  call<Name extends keyof M>(
    method: Name,
    ...args: Parameters<M[Name]>
  ): Promise<Awaited<ReturnType<M[Name]>>> {
    const id = ++this.calls;
    return new Promise((resolve, reject) => {
      this.start().postMessage({ id, method, args });
      this.waiting.set(id, ({ result, failure }) => {
        this.waiting.delete(id);
        if (failure === undefined) resolve(result as Awaited<ReturnType<M[Name]>>);
        else reject(new Error(failure));
      });
    });
  }

  /** Whether a call awaits its answer. */
  get busy(): boolean {
    return this.waiting.size > 0;
  }

  /** Ends the thread, and fails the unanswered calls with `reason`. */
  async stop(reason: string): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    for (const [id, answer] of this.waiting) answer({ id, failure: reason });
    await worker?.terminate();
  }
}
