/** The bytes at `url`, which in Node may be a `file:` URL. Fails with a cause that a user can act on. */
export async function download(url: URL, signal?: AbortSignal): Promise<Uint8Array<ArrayBuffer>> {
  const files = url.protocol === 'file:' ? globalThis.process?.getBuiltinModule?.('node:fs/promises') : undefined
  if (files) {
    const file = await files.readFile(url, { signal })
    // Node keeps small files in a pool, which must not be handed on.
    return file.byteLength === file.buffer.byteLength ? new Uint8Array(file.buffer) : new Uint8Array(file)
  }

  const response = await fetch(url, { signal }).catch((cause: Error) => {
    throw new Error(`the request failed (${cause.message}): check the address, the network and CORS`, { cause })
  })
  if (!response.ok) throw new Error(`the server answered ${response.status} ${response.statusText}`.trim())
  const bytes = new Uint8Array(await response.arrayBuffer())
  refuseWebPage(bytes)
  return bytes
}

/** Development servers and single-page hosts answer a missing file with a page and status 200. */
export function refuseWebPage(bytes: Uint8Array): void {
  if (/^\s*<(!doctype html|html|head|body)\b/i.test(new TextDecoder().decode(bytes.subarray(0, 256)))) {
    throw new Error('it is an HTML page, as servers send for a missing file: check the address')
  }
}

export function resolveUrl(source: string | URL): URL {
  const base = globalThis.document?.baseURI ?? globalThis.location?.href
  try {
    return new URL(source, base)
  } catch (cause) {
    throw new Error('it is not a whole URL; for a file on disk, pass a file: URL or its bytes', { cause })
  }
}

/**
 * A file's URL relative to the file that names it. Escaping stops a name from pointing at another host, and keeps "#" and "?"
 * as part of the name.
 */
export function relativePath(name: string): string {
  const parts = name.split(/[\\/]/)
  const isAbsolute = parts[0] === '' || parts[0].endsWith(':')
  return (isAbsolute ? parts.slice(-1) : parts).map(encodeURIComponent).join('/')
}

/** A URL short enough for a message. */
export function nameOfUrl(source: string | URL): string {
  const text = String(source)
  return text.length > 200 ? `${text.slice(0, 60)}…` : text
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
