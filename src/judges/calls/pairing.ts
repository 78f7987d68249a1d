/**
 * Pairs items with slots one to one, by maximum bipartite matching. Taking the first slot that fits would let a loose
 * item take the only slot of a strict one.
 */
export class Pairing {
  /** The item in each slot, or -1. */
  readonly owners: Int32Array
  readonly #fitting: number[][] = []
  readonly #slots: number[] = []
  /** The item from which the search reached each slot, or -1. After a failed search those slots lead nowhere. */
  readonly #reachedFrom: Int32Array

  constructor(slots: number) {
    this.owners = new Int32Array(slots).fill(-1)
    this.#reachedFrom = new Int32Array(slots).fill(-1)
  }

  /** Adds an item that fits these slots, moving earlier items where that makes room. It tells whether there was room. */
  add(fitting: number[]): boolean {
    const queue = [this.#fitting.push(fitting) - 1]
    this.#slots.push(-1)
    for (const item of queue) {
      for (const slot of this.#fitting[item] as number[]) {
        if (this.#reachedFrom[slot] !== -1) continue
        this.#reachedFrom[slot] = item
        if (this.owners[slot] === -1) {
          this.#moveInto(slot)
          return true
        }
        queue.push(this.owners[slot] as number)
      }
    }
    return false
  }

  /** Moves each item on the search's path into the slot that it reached. */
  #moveInto(free: number): void {
    for (let slot = free; slot !== -1; ) {
      const item = this.#reachedFrom[slot] as number
      const left = this.#slots[item] as number
      this.owners[slot] = item
      this.#slots[item] = slot
      slot = left
    }
    this.#reachedFrom.fill(-1)
  }
}
