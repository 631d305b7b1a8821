import { download, messageOf, nameOfUrl, resolveUrl } from '../download.js'
import { isNifti } from './formats/nifti.js'
import { isNrrd } from './formats/nrrdHeader.js'
import type { VolumeSource } from './source.js'
import { filesOf } from './source.js'

/** Fetches a data file that a header names. */
export type Sibling = (name: string) => Promise<Uint8Array>

interface Input {
  readonly name: string
  read(): Promise<Uint8Array>
  sibling: Sibling
}

/** Gives `parse` a source's bytes, and names the source in any error. */
export async function readSource<T>(
  source: VolumeSource,
  signal: AbortSignal | undefined,
  parse: (bytes: Uint8Array, sibling: Sibling) => T | Promise<T>,
): Promise<T> {
  const input = await open(source, signal)
  const sibling: Sibling = (name) =>
    input.sibling(name).catch((cause) => {
      throw new Error(`its data file "${name}" cannot be read: ${messageOf(cause)}`, { cause })
    })
  try {
    return await parse(await input.read(), sibling)
  } catch (cause) {
    signal?.throwIfAborted()
    throw new Error(`Cannot read ${input.name}: ${messageOf(cause)}`, { cause })
  }
}

async function open(source: VolumeSource, signal?: AbortSignal): Promise<Input> {
  if (typeof source === 'string' || source instanceof URL) {
    return {
      name: `"${nameOfUrl(source)}"`,
      read: async () => download(resolveUrl(source), signal),
      sibling: async (name) => download(new URL(relativePath(name), resolveUrl(source)), signal),
    }
  }
  if (source instanceof ArrayBuffer) return openBytes(new Uint8Array(source))
  if (ArrayBuffer.isView(source)) return openBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength))
  return openFiles(filesOf(source))
}

/**
 * A data file's URL relative to its header. Escaping stops a name from pointing at another host, and keeps "#" and "?"
 * as part of the name.
 */
function relativePath(name: string): string {
  const parts = name.split(/[\\/]/)
  const isAbsolute = parts[0] === '' || parts[0].endsWith(':')
  return (isAbsolute ? parts.slice(-1) : parts).map(encodeURIComponent).join('/')
}

function openBytes(bytes: Uint8Array): Input {
  return {
    name: 'the volume',
    read: async () => bytes,
    sibling: () => Promise.reject(new Error("pass the header's URL, or the header and its data together as Files")),
  }
}

async function openFiles(files: readonly (Blob & { name?: string })[]): Promise<Input> {
  const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer())
  const heads = await Promise.all(files.map((file) => bytesOf(file.slice(0, 4096))))
  const main = files[heads.findIndex(isNrrd)] ?? files[files.length > 1 ? heads.findIndex(isNifti) : 0] ?? files[0]
  return {
    name: main.name ? `"${main.name}"` : 'the volume',
    read: () => bytesOf(main),
    async sibling(path) {
      const name = path.split(/[\\/]/).pop() as string
      const file =
        files.find((other) => other.name === name) ??
        files.find((other) => other.name?.toLowerCase() === name.toLowerCase())
      if (!file) throw new Error('it is not among the files given')
      return bytesOf(file)
    },
  }
}
