import { generateText, type LanguageModel, type ModelMessage, stepCountIs, tool } from 'ai'
import { z } from 'zod'

const ORDERS = new Map([
  [7, { item: 'kettle', price: '£40', status: 'delivered', date: '3 March' }],
  [12, { item: 'tent', price: '£180', status: 'shipped', date: '9 March' }],
])

function findOrder(id: number) {
  const order = ORDERS.get(id)
  if (!order) throw new Error(`There is no order ${id}.`)
  return order
}

const tools = {
  find_order: tool({
    description: 'Gives the item, price and status of an order.',
    inputSchema: z.object({ id: z.number() }),
    execute: async ({ id }) => {
      const { item, price, status, date } = findOrder(id)
      return `Order ${id}, a ${item} for ${price}, was ${status} on ${date}.`
    },
  }),
  refund: tool({
    description: 'Refunds an order that has been delivered.',
    inputSchema: z.object({ id: z.number(), reason: z.string() }),
    execute: async ({ id }) => {
      const { price, status } = findOrder(id)
      if (status !== 'delivered') throw new Error(`Order ${id} has not been delivered.`)
      return `A refund of ${price} for order ${id} arrives in 5 working days.`
    },
  }),
}

/** A shop's support agent, on any model of the AI SDK. */
export function createAgent(model: LanguageModel) {
  return (messages: ModelMessage[]) =>
    generateText({
      model,
      tools,
      system: 'You help the customers of a shop. Look an order up before you refund it, and refund only when asked.',
      messages,
      stopWhen: stepCountIs(5),
    })
}
