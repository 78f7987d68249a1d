// The spans that the real OpenTelemetry SDK collects from the AI SDK, and through OpenInference from LangGraph.

import { OpenTelemetry } from '@ai-sdk/otel'
import { LangChainInstrumentation } from '@arizeai/openinference-instrumentation-langchain'
import * as callbacks from '@langchain/core/callbacks/manager'
import { awaitAllCallbacks } from '@langchain/core/callbacks/promises'
import { context, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { JsonTraceSerializer } from '@opentelemetry/otlp-transformer'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import * as v7 from 'ai'
import * as v5 from 'ai5'
import * as v6 from 'ai6'
import { on5, on6, on7 } from './ai-sdk.ts'
import { graph } from './langchain.ts'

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
export const live7 = (answer: string) =>
  spansOf((tracer) => v7.generateText({ ...on7(answer), telemetry: { integrations: [new OpenTelemetry({ tracer })] } }))
export const streamed6 = (answer: string) =>
  spansOf((tracer) =>
    v6.streamText({ ...on6(answer), experimental_telemetry: { isEnabled: true, tracer } }).consumeStream(),
  )
export const beside = async (answer: string) => ({ response: answer, trace: await live7(answer) })
export const otlp = async (answer: string) => ({
  trace: new TextDecoder().decode(JsonTraceSerializer.serializeRequest(await live7(answer))),
})

// The instrumentation patches LangChain for the whole process, so each run's spans are picked out by its trace.
const everySpan = new InMemorySpanExporter()
const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(everySpan)] })
new LangChainInstrumentation({ tracerProvider }).manuallyInstrument(callbacks)

export async function openInference(answer: string) {
  const request = tracerProvider.getTracer('server').startSpan('request')
  await context.with(trace.setSpan(context.active(), request), () => graph(answer))
  await awaitAllCallbacks()
  request.end()
  return everySpan.getFinishedSpans().filter((span) => span.spanContext().traceId === request.spanContext().traceId)
}
