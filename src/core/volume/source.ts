import { isObject, mismatch } from '../schema.js'

/** A URL, bytes, one file, or a detached header among its data files. */
export type VolumeSource = string | URL | ArrayBuffer | ArrayBufferView | Blob | Iterable<File>

/** The files of a source that is neither a URL nor bytes. */
export function filesOf(source: Blob | Iterable<File>): Blob[] {
  const files = isObject(source) && Symbol.iterator in source ? [...source] : [source]
  if (files.length === 0 || !files.every((file) => file instanceof Blob)) {
    throw mismatch('the source', 'a URL, bytes, or one or more Files', source)
  }
  return files
}
