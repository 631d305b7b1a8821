import { readdir, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'

const VOLUME_FILE = /\.(n?vdb|nrrd|nhdr|nii|hdr|ply)(\.gz)?$/i

/** The files that paths name, in groups: a volume alone, or those whose names differ only in their numbers, in order. */
export async function sequencesAmong(paths: readonly string[]): Promise<string[][]> {
  const files = new Set((await Promise.all(paths.map(filesAt))).flat())
  const groups = new Map<string, string[]>()
  for (const file of [...files].sort(new Intl.Collator('en', { numeric: true }).compare)) {
    const key = join(dirname(file), basename(file).replace(/\d+/g, '0'))
    groups.set(key, [...(groups.get(key) ?? []), file])
  }
  return [...groups.values()]
}

async function filesAt(path: string): Promise<string[]> {
  const found = await stat(path).catch(() => {
    throw new Error(`There is no file or folder "${path}"`)
  })
  if (!found.isDirectory()) return [path]
  const names = (await readdir(path)).filter((name) => VOLUME_FILE.test(name))
  if (names.length === 0) throw new Error(`The folder "${path}" has no VDB, NRRD, NIfTI or PLY file`)
  return names.map((name) => join(path, name))
}

export function stemOf(file: string): string {
  return basename(file).replace(/\.[a-z]\w*(\.gz)?$/i, '')
}
