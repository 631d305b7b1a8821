import { type HypertextureValues, hypertextureFields } from '../core/hypertexture/model.js'
import { type Color, record } from '../core/schema.js'
import type { TransferStop } from '../core/transfer.js'

/** Every field is filled in, so that setting one preset leaves nothing of the one before. */
function hypertexture(values: object): HypertextureValues {
  return record(hypertextureFields).parse(values, 'preset')
}

function solid(color: Color): TransferStop[] {
  return [
    { value: 0, color, extinction: 0 },
    { value: 0.02, color, extinction: 2000 },
  ]
}

export const sponge = hypertexture({
  layers: [
    {
      amplitude: 0.07,
      frequency: 10,
      r: 0.3,
      shape: [
        [0.56, 0],
        [0.74, 1],
      ],
    },
    {
      amplitude: 0.016,
      frequency: 34,
      shape: [
        [0.5, 0],
        [0.72, 1],
      ],
    },
  ],
  transfer: solid([0.95, 0.74, 0.26]),
  specular: 0.02,
  occlusion: 0.85,
})

export const moss = hypertexture({
  layers: [
    {
      amplitude: 0.035,
      frequency: 7,
      shape: [
        [0.25, 0],
        [0.75, 1],
      ],
    },
    {
      amplitude: 0.028,
      frequency: 48,
      r: 0.85,
      shape: [
        [0.25, 0],
        [0.65, 1],
      ],
    },
  ],
  transfer: solid([0.46, 0.68, 0.2]),
  specular: 0.02,
  occlusion: 0.85,
})

export const cloud = hypertexture({
  layers: [
    {
      amplitude: 0.13,
      frequency: 3,
      shape: [
        [0.15, 0],
        [0.5, 1],
        [0.85, 0],
      ],
    },
    {
      amplitude: 0.05,
      frequency: 8,
      shape: [
        [0.15, 0],
        [0.5, 1],
        [0.85, 0],
      ],
    },
    { amplitude: 0.02, frequency: 19 },
  ],
  softness: 0.06,
  transfer: [
    { value: 0, color: [1, 1, 1], extinction: 0 },
    { value: 1, color: [0.95, 0.96, 1], extinction: 90 },
  ],
  specular: 0,
  occlusion: 0.15,
})
