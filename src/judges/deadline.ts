import { onAbort, startTimeout } from '../support/cancel.ts'
import { JudgeError } from '../support/errors.ts'
import { newAbortController } from '../support/host.ts'

/** The error of work that was stopped because its test had ended. */
export const ABORTED = 'Aborted, since its test ended first.'

const isPromise = <T>(value: T | PromiseLike<T>): value is PromiseLike<T> =>
  typeof (value as PromiseLike<T> | undefined)?.then === 'function'

/**
 * Runs users' code, and gives up on it after `timeout` ms or when `signal` aborts. `getSignal` gives it a signal that
 * aborts in both cases. The signal and the timer are made only on demand, since they cost more than most checks do.
 */
export function withDeadline<T>(
  work: (getSignal: () => AbortSignal) => T | PromiseLike<T>,
  timeout: number,
  signal?: AbortSignal,
): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    if (signal?.aborted) return reject(new JudgeError(ABORTED))
    let controller: AbortController | undefined
    const own = (): AbortController => (controller ??= newAbortController())
    const result = work(() => own().signal)
    if (!isPromise(result)) return resolve(result)

    const release = (): void => {
      clearTimer()
      stopListening?.()
    }
    const giveUp = (message: string): void => {
      release()
      reject(new JudgeError(message))
      own().abort()
    }
    const clearTimer = startTimeout(
      () => giveUp(`Timed out after ${timeout} ms. Raise "timeout" if it needs longer, or look for fake timers.`),
      timeout,
    )
    const stopListening = signal && onAbort(signal, () => giveUp(ABORTED))
    Promise.resolve(result).then(resolve, reject).finally(release)
    if (signal?.aborted) giveUp(ABORTED)
  })
}
