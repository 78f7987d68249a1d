// The spans that the real OpenTelemetry SDK collects from the AI SDK.

import { OpenTelemetry } from '@ai-sdk/otel'
import { context } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { JsonTraceSerializer } from '@opentelemetry/otlp-transformer'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import * as v7 from 'ai'
import * as v5 from 'ai5'
import * as v6 from 'ai6'
import { on5, on6, on7 } from './ai-sdk.ts'

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())

async function spansOf(run: (tracer: ReturnType<BasicTracerProvider['getTracer']>) => PromiseLike<unknown>) {
  const exporter = new InMemorySpanExporter()
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
  await run(provider.getTracer('agent'))
  await provider.forceFlush()
  return exporter.getFinishedSpans()
}

export const live5 = (answer: string) =>
  spansOf((tracer) => v5.generateText({ ...on5(answer), experimental_telemetry: { isEnabled: true, tracer } }))
export const live6 = (answer: string) =>
  spansOf((tracer) => v6.generateText({ ...on6(answer), experimental_telemetry: { isEnabled: true, tracer } }))
// The integration may bring its own copy of the SDK, whose types differ.
export const live7 = (answer: string) =>
  spansOf((tracer) =>
    v7.generateText({ ...on7(answer), telemetry: { integrations: [new OpenTelemetry({ tracer }) as never] } }),
  )
export const streamed6 = (answer: string) =>
  spansOf((tracer) =>
    v6.streamText({ ...on6(answer), experimental_telemetry: { isEnabled: true, tracer } }).consumeStream(),
  )
export const beside = async (answer: string) => ({ response: answer, trace: await live7(answer) })
export const otlp = async (answer: string) => ({
  trace: new TextDecoder().decode(JsonTraceSerializer.serializeRequest(await live7(answer))),
})
