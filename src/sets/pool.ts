import { newAbortController, nextTurn, now } from '../support/host.ts'

/** Offline judges never wait, so the pool makes room for timers and the runner's messages this often. */
const SLICE_MS = 20

/** Runs jobs ahead of those who wait for them, in order and a few at a time. */
export class Pool<T> {
  readonly #job: (index: number, signal: AbortSignal) => Promise<T>
  readonly #started = new Map<number, Promise<T>>()
  readonly #running = new Set<AbortController>()
  #stopped = false

  constructor(job: (index: number, signal: AbortSignal) => Promise<T>) {
    this.#job = job
  }

  /** Starts to work through `indices`, `width` at a time. */
  prefetch(indices: readonly number[], width: number): void {
    const queue = indices.values()
    let pause: Promise<void> | undefined
    let sliceEnd = now() + SLICE_MS
    const work = async (): Promise<void> => {
      for (const index of queue) {
        if (now() > sliceEnd) {
          pause ??= nextTurn().then(() => {
            pause = undefined
            sliceEnd = now() + SLICE_MS
          })
          await pause
        }
        if (this.#stopped) return
        // Whoever waits for this job gets its rejection.
        await this.result(index).catch(() => {})
      }
    }
    for (let worker = 0; worker < Math.min(width, indices.length); worker++) void work()
  }

  /** A job's result. It starts the job where the prefetch has not. */
  result(index: number): Promise<T> {
    return this.#started.get(index) ?? this.restart(index)
  }

  /** Runs a job again, as a retried test must. */
  restart(index: number): Promise<T> {
    const controller = newAbortController()
    this.#running.add(controller)
    const result = this.#job(index, controller.signal).finally(() => this.#running.delete(controller))
    this.#started.set(index, result)
    return result
  }

  /** Ends the prefetch, and aborts the jobs that are running. */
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
