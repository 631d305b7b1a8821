import { mismatch } from '../schema.js'

const CHUNK = 0x6000

export function toBase64(bytes: Uint8Array | Uint8ClampedArray): string {
  const chunks: string[] = []
  for (let at = 0; at < bytes.length; at += CHUNK)
    chunks.push(btoa(String.fromCharCode(...bytes.subarray(at, at + CHUNK))))
  return chunks.join('')
}

export function fromBase64(encoded: unknown, path: string): Uint8Array<ArrayBuffer> {
  if (typeof encoded !== 'string' || encoded.length % 4 !== 0 || /[^\w+/=]|_|=[^=]|===/.test(encoded))
    throw mismatch(path, 'bytes in base64', encoded)
  const characters = atob(encoded)
  const bytes = new Uint8Array(characters.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i)
  return bytes
}
