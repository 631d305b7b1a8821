import { noise } from '../noise.js'
import { mix } from '../scalar.js'
import type { TransferStop } from '../transfer.js'
import type { Volume } from './volume.js'

/** A puff of smoke, for a `VolumeSplat` that has no volume yet. */
export function createPuff(): Volume {
  const side = 32
  const coordinate = (i: number): number => (Math.floor(i) % side) / (side - 1) - 0.5
  const data = new Uint8ClampedArray(side ** 3).map((_, i) => {
    const [x, y, z] = [coordinate(i), coordinate(i / side), coordinate(i / side ** 2)]
    return 640 * (0.4 - Math.hypot(x, y, z) + 0.1 * noise(3 * x, 3 * y, 3 * z))
  })
  return { dims: [side, side, side], spacing: [1, 1, 1], data }
}

/** Clear at the data's lowest values, where a scan has its noise, then from blue haze to dense white. */
export function defaultTransfer(low: number, peak: number): TransferStop[] {
  if (peak === low) return [{ value: low, color: [0.9, 0.9, 0.9], extinction: low === 0 ? 0 : 4 }]
  return [
    { value: mix(low, peak, 0.03), color: [0.2, 0.45, 0.9], extinction: 0 },
    { value: mix(low, peak, 0.2), color: [0.45, 0.7, 0.95], extinction: 14 },
    { value: mix(low, peak, 0.45), color: [1, 0.62, 0.3], extinction: 60 },
    { value: peak, color: [1, 0.98, 0.9], extinction: 250 },
  ]
}
