export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max)
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share
}

export function smoothstep(from: number, to: number, value: number): number {
  const share = clamp((value - from) / (to - from), 0, 1)
  return share * share * (3 - 2 * share)
}

/** Three digits, so that saved values stay small and readable. */
export function short(value: number): number {
  return Number(value.toPrecision(3)) || 0
}

/** Where `value` lies among ascending `keys`: the two neighbours and the share of the second. The ends extend flat. */
export function locate(keys: readonly number[], value: number): [below: number, above: number, share: number] {
  const above = keys.findIndex((key) => key > value)
  if (above === 0) return [0, 0, 0]
  if (above < 0) return [keys.length - 1, keys.length - 1, 0]
  return [above - 1, above, (value - keys[above - 1]) / (keys[above] - keys[above - 1])]
}

const LARGEST_HALF = 65504
const float = new Float32Array(1)
const floatBits = new Uint32Array(float.buffer)

/** The bits of the nearest finite IEEE 754 half floats: the one float format that every device can filter. */
export function toHalves(values: Float32Array): Uint16Array {
  const halves = new Uint16Array(values.length)
  for (let i = 0; i < values.length; i++) {
    // Scaling by 2^-112 moves the exponent to the half float's bias, denormals included.
    float[0] = Math.min(Math.abs(values[i]), LARGEST_HALF) * 2 ** -112
    halves[i] = (values[i] < 0 ? 0x8000 : 0) | ((floatBits[0] + 0x1000) >>> 13)
  }
  return halves
}
