function encodingOf(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1]
  return mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8'
}

/** Text as UTF-8, or as UTF-16 if a byte-order mark says so; undefined if it is not that. The mark is dropped. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

/** The same for any bytes. Those that are not Unicode are taken for Windows-1252, so that different names stay different. */
export function decodeText(bytes: Uint8Array): string {
  const hasMark = encodingOf(bytes) !== 'utf-8' || (bytes[0] === 0xef && bytes[1] === 0xbb)
  return decodeUnicode(bytes) ?? new TextDecoder(hasMark ? encodingOf(bytes) : 'windows-1252').decode(bytes)
}
