import { isObject, mismatch } from '../schema.js'

/** A URL, bytes, one file, or a detached header among its data files. */
export type VolumeSource = string | URL | ArrayBuffer | ArrayBufferView | Blob | Iterable<File>

/** Also a list with the URL of each frame. Numbered `File`s are frames too. */
export type SeriesSource = VolumeSource | readonly (string | URL)[]

/** Fetches a data file that a header names. */
export interface Sibling {
  (name: string): Promise<Uint8Array>
  /** The name of the header's own file. */
  readonly headerName: string
}

export function isUrl(source: unknown): source is string | URL {
  return typeof source === 'string' || source instanceof URL
}

export function isUrlList(source: unknown): source is readonly (string | URL)[] {
  return Array.isArray(source) && source.length > 0 && source.every(isUrl)
}

/** Tells what `VolumeSplat` must read from the data that it has in memory. */
export function isFileSource(source: unknown): source is SeriesSource {
  const first: unknown = Array.isArray(source) ? source[0] : source
  return isUrl(first) || first instanceof Blob
}

/** The files of a source that is neither a URL nor bytes. */
export function filesOf(source: Blob | Iterable<File>): Blob[] {
  const files = isObject(source) && Symbol.iterator in source ? [...source] : [source]
  if (files.length === 0 || !files.every((file) => file instanceof Blob)) {
    throw mismatch('the source', 'a URL, bytes, or one or more Files', source)
  }
  return files
}
