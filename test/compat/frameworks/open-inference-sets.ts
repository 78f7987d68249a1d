// The instrumentation patches LangChain for the whole process, so it has a test file to itself.
import { LangChainInstrumentation } from '@arizeai/openinference-instrumentation-langchain'
import * as callbacks from '@langchain/core/callbacks/manager'
import { awaitAllCallbacks } from '@langchain/core/callbacks/promises'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { describeEvalSet } from 'expect-judge/vitest'
import { graph } from './langchain.ts'
import { PASSAGE, QUESTION } from './script.ts'

const exporter = new InMemorySpanExporter()
const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
new LangChainInstrumentation({ tracerProvider }).manuallyInstrument(callbacks)

describeEvalSet('OpenInference', {
  data: [{ request: QUESTION }],
  async app() {
    await graph(PASSAGE)
    await awaitAllCallbacks()
    return { trace: exporter.getFinishedSpans() }
  },
})
