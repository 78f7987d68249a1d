import { abortError, Canceller } from './cancel.ts'

/** A step that many calls wait for, such as a sign-in. It runs once at a time, and is cancelled when all have left. */
export class SharedStep<T> {
  private running: { result: Promise<T>; canceller: Canceller; callers: number } | undefined

  get isRunning(): boolean {
    return this.running !== undefined
  }

  /** Waits for the step, which `start` begins unless it is under way. */
  join(caller: Canceller, start: (canceller: Canceller) => Promise<T>): Promise<T> {
    return caller.during((resolve, reject) => {
      const step = this.running ?? this.launch(start)
      step.callers++
      step.result.then(resolve, reject)
      return () => {
        if (--step.callers > 0) return
        this.forget(step.canceller)
        step.canceller.cancel(abortError())
      }
    })
  }

  private launch(start: (canceller: Canceller) => Promise<T>): NonNullable<typeof this.running> {
    const canceller = new Canceller()
    this.running = { canceller, callers: 0, result: start(canceller).finally(() => this.forget(canceller)) }
    return this.running
  }

  private forget(canceller: Canceller): void {
    if (this.running?.canceller === canceller) this.running = undefined
  }
}
