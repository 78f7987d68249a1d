import { type Model, modelName, type Settings } from '../../config.ts'
import { type Canceller, startTimeout } from '../../support/cancel.ts'
import { JudgeError } from '../../support/errors.ts'
import { now } from '../../support/host.ts'
import { count, excerpt } from '../../support/text.ts'
import { redact } from '../auth/secrets.ts'
import { ModelFailure } from '../errors/failure.ts'
import type { Route } from '../route.ts'
import type { ChatRequest, Reply } from '../types.ts'
import type { Ticket } from './limiter.ts'

const INITIAL_BACKOFF = 300
const MAX_BACKOFF = 8000
const MAX_FAILURES = 6
/** Fewer for a server that has never answered and refuses connections, since the address is most likely wrong. */
const MAX_CONNECT_FAILURES = 3

/** Exponential backoff with jitter, so that calls that failed together do not retry together. */
function backoff(tries: number): number {
  return Math.min(INITIAL_BACKOFF * 2 ** (tries - 1), MAX_BACKOFF) * (0.5 + Math.random() / 2)
}

/**
 * All attempts for one verdict, under one timeout. Time in our own queue does not count. Time spent waiting out a rate
 * limit is refunded once the server answers another call, in any worker, since the run is then making progress.
 */
export class RetryingCall {
  private readonly route: Route
  private readonly settings: Settings & { model: Model }
  private readonly canceller: Canceller
  private readonly ticket: Ticket
  private timeLeft: number
  private failures = 0
  private throttles = 0
  private lastFailure: ModelFailure | undefined
  private answersAtStart: number | undefined
  /** The time spent on rate limits since the server last answered, and its count of answers then. */
  private waited = { time: 0, answers: 0 }

  constructor(route: Route, settings: Settings & { model: Model }, canceller: Canceller) {
    this.route = route
    this.settings = settings
    this.canceller = canceller
    this.ticket = { concurrency: route.concurrency, state: 'new' }
    this.timeLeft = settings.timeout
  }

  /** Gets one reply, with as many attempts as that takes. The call keeps its slot until `end`. */
  async send(request: ChatRequest): Promise<Reply> {
    for (;;) {
      await this.awaitTurn()
      const timeBefore = this.timeLeft
      try {
        return await this.attempt(request)
      } catch (error) {
        if (!(error instanceof ModelFailure)) throw error
        if (error.kind === 'throttled') {
          this.waited.time += timeBefore - this.timeLeft
          this.route.heartbeat.throttled(this.settings.dir)
        }
        this.refundWaits()
        const wait = this.planRetry(error)
        if (error.kind === 'throttled' || error.details.retryAfter) this.waited.time += wait
        this.lastFailure = error
        this.route.limiter.leave(this.ticket, 'backingOff')
        this.timeLeft -= wait
        await this.canceller.sleep(wait)
      }
    }
  }

  end(): void {
    this.route.limiter.leave(this.ticket, 'done')
  }

  private async awaitTurn(): Promise<void> {
    const { limiter, breaker } = this.route
    if (this.ticket.state === 'running') return
    if (breaker.blockedError) throw breaker.blockedError
    const pausedBefore = limiter.pausedTime
    await limiter.enter(this.ticket, this.canceller)
    if (breaker.blockedError) throw breaker.blockedError
    this.answersAtStart ??= breaker.answers
    if (!this.lastFailure) {
      this.waited.answers = breaker.answers
      return
    }
    // A rate limit's pause counts against the timeout, or a server that refuses everything would hang the run.
    const paused = limiter.pausedTime - pausedBefore
    this.timeLeft -= paused
    this.waited.time += paused
    this.refundWaits()
    if (this.timeLeft <= 0) throw this.giveUp(this.lastFailure, this.outOfTime())
  }

  private refundWaits(): void {
    const { answers } = this.route.breaker
    const { dir, timeout } = this.settings
    const isAnswering =
      answers !== this.waited.answers || (this.throttles > 0 && this.route.heartbeat.othersAnswered(dir, timeout))
    if (!isAnswering) return
    this.timeLeft += this.waited.time
    this.waited = { time: 0, answers }
  }

  private async attempt(request: ChatRequest): Promise<Reply> {
    // Loading the SDK does not count against the timeout.
    const chat = this.route.openChat()
    const started = now()
    const clearTimer = startTimeout(() => this.canceller.cancel(this.timeoutFailure()), Math.max(this.timeLeft, 1))
    try {
      const reply = await chat(request, this.canceller)
      this.route.breaker.answered()
      this.route.heartbeat.answered(this.settings.dir)
      this.route.limiter.answered(now() - started)
      return reply
    } finally {
      clearTimer()
      this.timeLeft -= now() - started
    }
  }

  /** How long to wait before the next attempt. Throws if the call should not be retried. */
  private planRetry(failure: ModelFailure): number {
    const { breaker, limiter, inFlight } = this.route
    if (failure.kind === 'row') {
      breaker.answered()
      throw this.explain(failure)
    }
    if (breaker.blockedError) throw breaker.blockedError
    if (failure.kind === 'fatal') {
      inFlight.cancelAll(breaker.stop(failure))
      throw this.explain(failure, 'No further call is made to this model.')
    }
    if (failure.kind === 'timeout' || (breaker.outageError && failure.kind !== 'throttled')) throw this.giveUp(failure)

    // Rate limits do not count toward MAX_FAILURES: they are retried until the timeout.
    const tries = failure.kind === 'throttled' ? ++this.throttles : ++this.failures
    const neverConnected = failure.kind === 'unreachable' && breaker.answers === 0
    if (this.failures >= (neverConnected ? MAX_CONNECT_FAILURES : MAX_FAILURES)) {
      throw this.giveUp(failure, `Gave up after ${count(this.failures + this.throttles, 'attempt')}.`)
    }
    const { retryAfter = 0 } = failure.details
    // Other calls in flight may still be answered, which would refund the earlier waits.
    const mayRecover = breaker.answers > 0 && limiter.running > 1
    const timeLeft = this.timeLeft + (mayRecover ? this.waited.time : 0)
    if (retryAfter >= timeLeft) {
      throw this.giveUp(failure, `It asks for a wait of ${Math.ceil(retryAfter / 1000)} s. ${this.outOfTime()}`)
    }
    // A short deadline shortens our own waits, so that it still leaves room for retries.
    const wait = Math.max(retryAfter, Math.min(backoff(tries), this.settings.timeout / 8))
    if (wait >= timeLeft) throw this.giveUp(failure, this.outOfTime())
    if (failure.kind === 'throttled') limiter.throttled(wait)
    return wait
  }

  private outOfTime(): string {
    return `The timeout of ${this.settings.timeout} ms leaves no time for another attempt.`
  }

  private timeoutFailure(): ModelFailure {
    return new ModelFailure('timeout', `timed out with no verdict after ${this.settings.timeout} ms`, {
      detail: this.lastFailure && `before that, ${this.lastFailure.message} ${this.lastFailure.details.detail ?? ''}`,
      hint: [
        this.route.timeoutHint?.(),
        'Raise JUDGE_TIMEOUT (or "timeout"), or lower JUDGE_CONCURRENCY if the server queues calls.',
      ]
        .filter(Boolean)
        .join(' '),
    })
  }

  private giveUp(failure: ModelFailure, note?: string): JudgeError {
    const { breaker, inFlight } = this.route
    const knownOutage = breaker.outageError
    if (breaker.answers === this.answersAtStart) breaker.gaveUp(failure, this.settings.timeout)
    if (breaker.blockedError) inFlight.cancelAll(breaker.blockedError)
    return knownOutage ?? this.explain(failure, note)
  }

  private explain({ message, details }: ModelFailure, note?: string): JudgeError {
    const detail = excerpt(redact(details.detail ?? '', this.settings), 400)
    const cause = `${modelName(this.settings.model)}: ${message}${detail && `: ${detail}`}`
    return new JudgeError([/[.!?…]$/.test(cause) ? cause : `${cause}.`, note, details.hint].filter(Boolean).join(' '))
  }
}
