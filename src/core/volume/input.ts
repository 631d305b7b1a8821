import { download, messageOf, nameOfUrl, relativePath, resolveUrl } from '../files/download.js'
import { isNifti } from './formats/nifti.js'
import { isNrrd } from './formats/nrrdHeader.js'
import { isPacked } from './pack.js'
import { filesOf, isUrl, isUrlList, type SeriesSource, type Sibling, type VolumeSource } from './source.js'
import { isVdb } from './vdb/grids.js'

type NamedBlob = Blob & { name?: string }

interface Input {
  readonly name: string
  readonly fileName?: string
  read(): Promise<Uint8Array>
  sibling(name: string): Promise<Uint8Array>
}

/** Gives `parse` a source's bytes, and names the source in any error. */
export async function readSource<T>(
  source: VolumeSource,
  signal: AbortSignal | undefined,
  parse: (bytes: Uint8Array, sibling: Sibling) => T | Promise<T>,
): Promise<T> {
  const input = open(source, signal)
  const sibling = (name: string): Promise<Uint8Array> =>
    input.sibling(name).catch((cause) => {
      throw new Error(`its data file "${name}" cannot be read: ${messageOf(cause)}`, { cause })
    })
  try {
    return await parse(await input.read(), Object.assign(sibling, { headerName: input.fileName ?? 'volume' }))
  } catch (cause) {
    signal?.throwIfAborted()
    throw new Error(`Cannot read ${input.name}: ${messageOf(cause)}`, { cause })
  }
}

function open(source: VolumeSource, signal?: AbortSignal): Input {
  if (isUrl(source)) {
    return {
      name: `"${nameOfUrl(source)}"`,
      fileName: fileNameIn(String(source)),
      read: async () => download(resolveUrl(source), signal),
      sibling: async (name) => download(new URL(relativePath(name), resolveUrl(source)), signal),
    }
  }
  if (source instanceof ArrayBuffer) return openBytes(new Uint8Array(source))
  if (ArrayBuffer.isView(source)) return openBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength))
  return openFiles(filesOf(source))
}

function fileNameIn(url: string): string {
  const name = url.split(/[?#]/)[0].split('/').pop() as string
  try {
    return decodeURIComponent(name)
  } catch {
    return name
  }
}

function openBytes(bytes: Uint8Array): Input {
  return {
    name: 'the volume',
    read: async () => bytes,
    sibling: () => Promise.reject(new Error("pass the header's URL, or the header and its data together as Files")),
  }
}

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer())
}

/** The files that say what they hold, in the first of these formats that any has. The others may be their data. */
async function headersAmong(files: readonly NamedBlob[]): Promise<NamedBlob[]> {
  if (files.length === 1) return [...files]
  const heads = await Promise.all(files.map((file) => bytesOf(file.slice(0, 4096))))
  const matches = (isFormat: (bytes: Uint8Array) => boolean, head: Uint8Array): boolean => {
    try {
      return isFormat(head)
    } catch {
      return false // Data may start as gzip does.
    }
  }
  const isFormat = [isNrrd, isVdb, isPacked, isNifti].find((each) => heads.some((head) => matches(each, head)))
  return isFormat ? files.filter((_, i) => matches(isFormat, heads[i])) : files.slice(0, 1)
}

/** A source for each frame: each URL of a list, or each of the files whose names differ only in their numbers. */
export async function framesOf(source: SeriesSource): Promise<VolumeSource[]> {
  if (isUrlList(source)) return [...source]
  if (isUrl(source) || source instanceof ArrayBuffer || ArrayBuffer.isView(source)) return [source]
  const files: NamedBlob[] = filesOf(source)
  const stemOf = ({ name = '' }: NamedBlob): string => name.replace(/\d+/g, '0')
  const stem = stemOf((await headersAmong(files))[0])
  // A frame that is cut short counts too, so that it is reported and not skipped.
  const frames = files.filter((file) => stemOf(file) === stem)
  const others = files.filter((file) => stemOf(file) !== stem)
  const order = new Intl.Collator('en', { numeric: true })
  return frames.sort((a, b) => order.compare(a.name ?? '', b.name ?? '')).map((frame) => [frame, ...others] as File[])
}

/** The first of the files is the one to read. */
function openFiles(files: readonly NamedBlob[]): Input {
  const [main] = files
  return {
    name: main.name ? `"${main.name}"` : 'the volume',
    fileName: main.name,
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
