import { JudgeError } from './errors.ts'
import { clearTimeout, now, setTimeout } from './host.ts'

/** Starts some work, and returns a function that stops it. It must not settle synchronously. */
type Step<T> = (resolve: (value: T) => void, reject: (reason: unknown) => void) => () => void

/** Cancels a job whose steps run one after another. It costs far less than an AbortController, which jsdom replaces. */
export class Canceller {
  private reason: Error | undefined
  private interrupt: ((reason: Error) => void) | undefined

  /** Rejects the current step and every later one. */
  cancel(reason: Error): void {
    this.reason ??= reason
    this.interrupt?.(this.reason)
  }

  /** Runs a step that `cancel` can end. */
  during<T>(step: Step<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.reason) return reject(this.reason)
      const settle =
        <Value>(finish: (value: Value) => void) =>
        (value: Value) => {
          if (this.interrupt === interrupt) this.interrupt = undefined
          finish(value)
        }
      const interrupt = (reason: Error): void => {
        settle(reject)(reason)
        undo()
      }
      const undo = step(settle(resolve), settle(reject))
      this.interrupt = interrupt
    })
  }

  /** Waits on a real timer, even if a test has faked them. */
  sleep(milliseconds: number): Promise<void> {
    return this.during((resolve) => {
      const timer = setTimeout(resolve, milliseconds)
      return () => clearTimeout(timer)
    })
  }
}

/** A timer that fires this many milliseconds late was held up by code that blocked the process. */
const LATE = 100

/**
 * Calls `onTimeout` after `milliseconds`, and returns a function that clears the timer. No reply can be read while an
 * app blocks the process, so a timer that was held up waits again for as long as it was late.
 */
export function startTimeout(onTimeout: () => void, milliseconds: number): () => void {
  let timer: NodeJS.Timeout
  const wait = (time: number): void => {
    const due = now() + time
    timer = setTimeout(() => (now() - due > LATE ? wait(Math.min(now() - due, milliseconds)) : onTimeout()), time)
  }
  wait(milliseconds)
  return () => clearTimeout(timer)
}

/** What a call rejects with once its caller has aborted it. */
export function abortError(): JudgeError {
  return new JudgeError('The judge call was aborted, because its test or its run ended first.')
}

const listeners = new WeakMap<AbortSignal, Set<() => void>>()

/**
 * Calls `listener` on an abort, and returns a function that removes it. A signal gets one real listener: thousands of
 * calls may share it, and with that many listeners Node warns and gets slow.
 */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const group = listeners.get(signal) ?? new Set()
  if (!listeners.has(signal)) {
    listeners.set(signal, group)
    signal.addEventListener('abort', () => {
      for (const each of group) each()
    })
  }
  group.add(listener)
  return () => group.delete(listener)
}

interface Job<T> {
  result: Promise<T>
  canceller: Canceller
  callers: number
}

/** Runs one job for each key at a time. Its callers share the result, and it is cancelled once all of them are. */
export class SingleFlight<T> {
  private readonly jobs = new Map<string, Job<T>>()

  has(key: string): boolean {
    return this.jobs.has(key)
  }

  /** Waits for the job under `key`, which `start` begins unless it is running. Cancelling `caller` rejects it alone. */
  join(key: string, caller: Canceller, start: (canceller: Canceller) => Promise<T>): Promise<T> {
    return caller.during((resolve, reject) => {
      const job = this.jobs.get(key) ?? this.launch(key, start)
      job.callers++
      job.result.then(resolve, reject)
      return () => {
        if (--job.callers > 0) return
        this.forget(key, job)
        job.canceller.cancel(abortError())
      }
    })
  }

  /** Rejects every job. */
  cancelAll(reason: Error): void {
    for (const { canceller } of this.jobs.values()) canceller.cancel(reason)
  }

  private launch(key: string, start: (canceller: Canceller) => Promise<T>): Job<T> {
    const canceller = new Canceller()
    const job: Job<T> = { canceller, callers: 0, result: start(canceller).finally(() => this.forget(key, job)) }
    this.jobs.set(key, job)
    return job
  }

  private forget(key: string, job: Job<T>): void {
    if (this.jobs.get(key) === job) this.jobs.delete(key)
  }
}
