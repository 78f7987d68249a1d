import { UsageError } from '../support/errors.ts'
import { type CallSite, pointAt } from './call-site.ts'

/** What is known of a matcher's promise. */
export interface Watch {
  matcher: string
  site: CallSite
  /** Whether the user's code has taken the result, as `await` does. */
  awaited: boolean
  /** How many times the runner itself chains `.then(handler)` before it hands the promise to the user. */
  runnerLinks: number
  /** A test's end reports a forgotten call, so its rejection must not also fail some later test. */
  quiet: boolean
  cancel(): void
}

type Handler<In, Out> = ((value: In) => Out | PromiseLike<Out>) | null | undefined

/** A promise that notices whether anyone awaits it, through the links that a runner chains onto it. */
export class Watched<T> extends Promise<T> {
  readonly #watch: Watch
  readonly #links: number

  static override get [Symbol.species](): PromiseConstructor {
    return Promise
  }

  constructor(source: Promise<T>, watch: Watch, links = 0) {
    super((resolve, reject) => source.then(resolve, reject))
    this.#watch = watch
    this.#links = links
    if (watch.quiet) super.then(undefined, () => {})
  }

  // biome-ignore lint/suspicious/noThenProperty: seeing who calls `then` is the point
  override then<A = T, B = never>(onValue?: Handler<T, A>, onError?: Handler<unknown, B>): Promise<A | B> {
    const watch = this.#watch
    // The runner's first link has no error handler. One that has is someone who called the matcher directly.
    if (onValue && (this.#links >= watch.runnerLinks || (onError && this.#links === 0))) {
      watch.awaited = true
      return super.then(onValue, onError)
    }
    // The runner makes its assertion error in this link, where the stack has none of the user's code.
    const located = (value: T): A | PromiseLike<A> => {
      try {
        return (onValue as NonNullable<Handler<T, A>>)(value)
      } catch (error) {
        throw pointAt(error as Error, watch.site)
      }
    }
    return new Watched(super.then(onValue && located, onError), watch, this.#links + (onValue ? 1 : 0))
  }

  /** Only an asymmetric match reads this, and would take `undefined` for a verdict. */
  get pass(): never {
    const { matcher, cancel } = this.#watch
    cancel()
    throw new UsageError(
      `expect.${matcher}() cannot be used inside another matcher, which would not wait for the verdict. Write: await expect(value).${matcher}(...)`,
    )
  }
}
