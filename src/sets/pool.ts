import { newAbortController, nextTurn, now } from '../support/host.ts'

/** Offline judges never wait, so the pool makes room for timers and the runner's messages this often. */
const SLICE_MS = 20

/** Runs jobs in order and a few at a time, and can abort them all. */
export class Pool {
  readonly #width: number
  readonly #running = new Set<AbortController>()
  #stopped = false

  constructor(width: number) {
    this.#width = width
  }

  /** Works through `items` until the pool is stopped. It never rejects: whoever waits for a job gets its rejection. */
  async each<Item>(items: readonly Item[], job: (item: Item) => Promise<unknown>): Promise<void> {
    const queue = items.values()
    let pause: Promise<void> | undefined
    let sliceEnd = now() + SLICE_MS
    const work = async (): Promise<void> => {
      for (const item of queue) {
        if (now() > sliceEnd) {
          pause ??= nextTurn().then(() => {
            pause = undefined
            sliceEnd = now() + SLICE_MS
          })
          await pause
        }
        if (this.#stopped) return
        await job(item).catch(() => {})
      }
    }
    await Promise.all(Array.from({ length: Math.min(this.#width, items.length) }, work))
  }

  /** Runs one job with a signal that aborts when the pool is stopped. */
  run<T>(job: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = newAbortController()
    if (this.#stopped) controller.abort()
    this.#running.add(controller)
    return job(controller.signal).finally(() => this.#running.delete(controller))
  }

  /** Starts no further job, and aborts those that are running. */
  stop(): void {
    this.#stopped = true
    for (const controller of this.#running) controller.abort()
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
