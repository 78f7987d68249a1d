import type * as Http from 'node:http'
import type { ClientRequest } from 'node:http'
import { createRequire } from 'node:module'
import type * as Net from 'node:net'
import { URL } from 'node:url'
import type * as Zlib from 'node:zlib'
import type * as ProxyAgent from 'https-proxy-agent'
import { type Canceller, startTimeout } from '../../support/cancel.ts'
import { codeOf, messageOf } from '../../support/errors.ts'
import { load, newAbortController, nextTurn, now } from '../../support/host.ts'
import {
  connectionFailure,
  ModelFailure,
  mockFailure,
  signInRedirectFailure,
  tunnelFailure,
} from '../errors/failure.ts'
import { basicAuth } from '../providers/endpoint.ts'

/** A whole response, whatever its status. */
export interface HttpResponse {
  status: number
  headers: Http.IncomingHttpHeaders
  text: string
}

/** Sends one POST. It rejects with a ModelFailure, or with the reason of a cancellation. */
type Post = (url: string, headers: Record<string, string>, body: string, on: Canceller) => Promise<HttpResponse>

/** The most bytes of a reply that are read. */
export const MAX_REPLY_BYTES = 1024 * 1024
const CONNECT_TIMEOUT = 10_000
const MAX_REDIRECTS = 3
/** With a server that answers within this many milliseconds, our own work is what takes the time. */
const QUICK_REPLY = 100
// Node lets a process end while pooled sockets are idle. They close before the 5 s after which many servers drop them.
const POOL = { keepAlive: true, timeout: 4000 }

/** The failure of a reply beyond `MAX_REPLY_BYTES`. */
export function oversizedFailure(): ModelFailure {
  return new ModelFailure('row', 'the reply is over 1 MB, so it was refused', {
    hint: 'Check that this is a chat model, or cap its output in "parameters".',
  })
}

/** We ask for no compression, but some gateways apply it all the same. */
function decode(bytes: Buffer, encoding: string | undefined): string {
  if (!encoding || !/^(gzip|deflate|br)$/.test(encoding)) return bytes.toString()
  const zlib = load<typeof Zlib>('node:zlib')
  const expand = encoding === 'br' ? zlib.brotliDecompressSync : zlib.unzipSync
  return expand(bytes, { maxOutputLength: MAX_REPLY_BYTES }).toString()
}

function readBody(response: Http.IncomingMessage, done: (text: string) => void, fail: (error: unknown) => void): void {
  const chunks: Buffer[] = []
  let size = 0
  response.on('error', fail)
  response.on('data', (chunk: Buffer) => {
    size += chunk.length
    if (size > MAX_REPLY_BYTES) fail(oversizedFailure())
    else chunks.push(chunk)
  })
  response.on('end', () => {
    try {
      done(decode(Buffer.concat(chunks), response.headers['content-encoding']))
    } catch (error) {
      fail(codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? oversizedFailure() : error)
    }
  })
}

/** Fails a connection that hangs, which would use up the whole timeout. Returns a function that clears the timer. */
function startConnectTimeout(request: Http.ClientRequest, fail: (error: unknown) => void): () => void {
  const giveUp = () => fail(Object.assign(new Error('connect ETIMEDOUT'), { code: 'ETIMEDOUT' }))
  const end = startTimeout(giveUp, CONNECT_TIMEOUT)
  request.once('socket', (socket) => (socket.connecting ? socket.once('connect', end) : end()))
  request.once('response', end)
  return end
}

type Open = (url: string, headers: Http.OutgoingHttpHeaders) => Http.ClientRequest

function requestFactory(target: URL, proxy: URL | undefined, tunnels: WeakMap<object, AbortSignal> | undefined): Open {
  const peer = tunnels ? target : (proxy ?? target)
  const http = load<typeof Http>(peer.protocol === 'https:' ? 'node:https' : 'node:http')
  const agent = proxy && tunnels ? tunnelAgent(proxy, POOL, tunnels) : new http.Agent(POOL)
  // Without `protocol` the proxy agent pools a tunnel under a different key than it looks up, and never reuses it.
  const route = {
    method: 'POST',
    agent,
    protocol: peer.protocol,
    hostname: peer.hostname.replace(/^\[|\]$/g, ''),
    port: peer.port,
  }
  if (peer === target)
    return (url, headers) => http.request({ ...route, path: url.slice(target.origin.length), headers })
  // Plain HTTP goes to the proxy as a whole URL, since many proxies tunnel only to port 443.
  const login = basicAuth(peer)
  const forProxy = { host: target.host, ...(login && { 'proxy-authorization': login }) }
  return (url, headers) => http.request({ ...route, path: url, headers: { ...headers, ...forProxy } })
}

/** POSTs to one origin over `node:http`, which fake timers and a stubbed `fetch` do not affect. */
export function connect(baseURL: string): Post {
  const target = new URL(baseURL)
  const proxy = proxyFor(baseURL)
  const tunnels = proxy && target.protocol === 'https:' ? new WeakMap<object, AbortSignal>() : undefined
  const open = requestFactory(target, proxy, tunnels)
  const server = proxy ? `${target.origin} through the proxy ${proxy.origin}` : target.origin

  const postOnce: Post = (url, headers, body, canceller) =>
    canceller.during((resolve, reject) => {
      const request = open(url, { ...headers, 'content-length': Buffer.byteLength(body) })
      const tunnel = tunnels && newAbortController()
      if (tunnel) tunnels.set(request, tunnel.signal)
      const close = (): void => {
        clearConnectTimeout?.()
        request.destroy()
        tunnel?.abort()
      }
      const fail = (error: unknown): void => {
        const known = error instanceof ModelFailure ? error : mockFailure(messageOf(error), target.origin)
        reject(known ?? connectionFailure(error, server))
        close()
      }
      const clearConnectTimeout = request.reusedSocket ? undefined : startConnectTimeout(request, fail)
      request.on('error', fail)
      request.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
        if (statusCode !== 200) reject(tunnelFailure(statusCode, server))
      })
      request.on('response', (response) => {
        readBody(
          response,
          (text) => resolve({ status: response.statusCode ?? 0, headers: response.headers, text }),
          fail,
        )
      })
      request.end(body)
      return close
    })

  return async (firstURL, headers, body, canceller) => {
    for (let url = firstURL, redirects = 0; ; redirects++) {
      const started = now()
      const response = await postOnce(url, headers, body, canceller)
      // Replies that are read together cost far less than one by one, but each next call then waits for them all.
      if (response.status === 200 && now() - started < QUICK_REPLY) await nextTurn()
      const { location } = response.headers
      if (response.status < 300 || response.status > 399 || !location || !URL.canParse(location, url)) return response
      const next = new URL(location, url)
      const toSignIn = signInRedirectFailure(response.status, next)
      if (toSignIn) throw toSignIn
      // Neither the key nor the graded text may go to a host that the user did not name.
      if (next.origin !== target.origin || redirects === MAX_REDIRECTS) {
        throw new ModelFailure('fatal', `the server redirects elsewhere (HTTP ${response.status})`, {
          detail: next.origin + next.pathname,
          hint: 'The redirect was not followed. If you trust that address, make it the base URL.',
        })
      }
      url = next.origin + next.pathname + next.search
    }
  }
}

/** Whether a URL's host is an IP address in one of the ranges in `NO_PROXY`, such as `10.0.0.0/8`. */
function isInNoProxyRange(url: string): boolean {
  const { BlockList, isIP } = load<typeof Net>('node:net')
  const familyOf = (address: string): Net.IPVersion => (isIP(address) === 6 ? 'ipv6' : 'ipv4')
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '')
  const ranges = new BlockList()
  for (const entry of (process.env.no_proxy || process.env.NO_PROXY || '').split(/[,\s]/)) {
    const [, address = '', bits] = /^\[?([^\]/]+)\]?\/(\d+)$/.exec(entry) ?? []
    const isRange = isIP(address) && Number(bits) <= (isIP(address) === 6 ? 128 : 32)
    if (isRange) ranges.addSubnet(address, Number(bits), familyOf(address))
  }
  return isIP(host) > 0 && ranges.check(host, familyOf(host))
}

/** The proxy that `HTTPS_PROXY`, `HTTP_PROXY`, `ALL_PROXY` and `NO_PROXY` choose for a URL, if any. */
export function proxyFor(url: string): URL | undefined {
  if (!Object.keys(process.env).some((name) => /_proxy$/i.test(name))) return undefined
  // Not `load`: under Jest a setup file's variables exist only inside the sandbox, so the library must run there.
  const { getProxyForUrl }: { getProxyForUrl(url: string): string } = createRequire(import.meta.url)('proxy-from-env')
  const found = getProxyForUrl(url).trim()
  if (!found || isInNoProxyRange(url)) return undefined
  // The library gives a proxy with no scheme that of the target, but `host:port` means plain HTTP to other tools.
  const bare = found.replace(/^\w+:\/\//, '')
  const proxy = Object.values(process.env).some((value) => value?.trim() === bare) ? `http://${bare}` : found
  if (/^https?:\/\//i.test(proxy) && URL.canParse(proxy)) return new URL(proxy)
  throw new ModelFailure('fatal', 'the proxy is not an http(s) address', {
    hint: 'Set HTTPS_PROXY to one such as http://proxy.example.com:3128, or list the server in NO_PROXY.',
  })
}

/** A hint for an error that the proxy may have caused, if a proxy is used. */
export function proxyHint(url: string): string | undefined {
  const proxy = proxyFor(url)
  return proxy && `The call goes through the proxy ${proxy.origin}: check it, or list the server in NO_PROXY.`
}

type Agent = ProxyAgent.HttpsProxyAgent<string>

/**
 * An agent that tunnels through a proxy. A request gets its socket only once the tunnel is open, so destroying it
 * earlier would leave a socket that keeps the process alive. Aborting its signal in `signals` closes that socket.
 */
function tunnelAgent(proxy: URL, options: object, signals: WeakMap<object, AbortSignal>): Agent {
  class Closable extends load<typeof ProxyAgent>('https-proxy-agent').HttpsProxyAgent<string> {
    override connect(request: ClientRequest, target: Parameters<Agent['connect']>[1]): ReturnType<Agent['connect']> {
      this.connectOpts.signal = signals.get(request)
      return super.connect(request, target)
    }
  }
  return new Closable(proxy.href, options)
}
