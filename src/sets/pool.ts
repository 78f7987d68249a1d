import { newAbortController, nextTurn, now } from '../support/host.ts'

/** Offline judges never wait, so the pool makes room for timers and the runner's messages this often. */
const SLICE_MS = 20

/** Runs jobs in order and a few at a time, and can abort them all. */
export class Pool {
  readonly #width: number
  readonly #controller = newAbortController()
  /** It aborts when the pool is stopped. */
  readonly signal: AbortSignal = this.#controller.signal
  /** While the pool makes room: resolves once it has gone on. */
  pause: Promise<void> | undefined

  constructor(width: number) {
    this.#width = width
  }

  /** Works through `items` until the pool is stopped. It never rejects: whoever waits for a job gets its rejection. */
  async each<Item>(items: readonly Item[], job: (item: Item) => Promise<unknown>): Promise<void> {
    const queue = items.values()
    let sliceEnd = now() + SLICE_MS
    const work = async (): Promise<void> => {
      for (const item of queue) {
        if (now() > sliceEnd) {
          this.pause = nextTurn()
          await this.pause
          this.pause = undefined
          sliceEnd = now() + SLICE_MS
        }
        if (this.signal.aborted) return
        await job(item).catch(() => {})
      }
    }
    await Promise.all(Array.from({ length: Math.min(this.#width, items.length) }, work))
  }

  /** Starts no further job, and aborts those that are running. */
  stop(): void {
    this.#controller.abort()
  }
}

/** Lets at most `width` pieces of work run at once, first come first served. */
export function limitTo(width: number): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = []
  let running = 0
  return async (work) => {
    if (running < width) running++
    else await new Promise<void>((resolve) => waiting.push(resolve))
    try {
      return await work()
    } finally {
      const next = waiting.shift()
      if (next) next()
      else running--
    }
  }
}
