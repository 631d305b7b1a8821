import { automatic, choice, number, text } from '../schema.js'

export const buildFields = {
  /** The RMS error allowed in any brick: a share of the data's range, or of full colour. 0 loses nothing. */
  tolerance: number(0.002, { min: 0, max: 1 }),
  /** The most GPU memory that it may take. To keep within it, what matters least is coarsened. */
  memoryLimitMiB: number(256, { min: 0.01, max: 2048 }),
  /** Where the error is measured: `'variance'` in the data, `'visual'` through the transfer function as it is when built. */
  criterion: choice(['variance', 'visual'], 'variance'),
  /** The side of the smallest splat, in voxels. Each doubling from 8 halves the finest detail. */
  minSplatSize: number(8, { min: 1, max: 4096 }),
  /** A data value that marks voxels as empty, as NaN does. */
  noData: automatic(number(0)),
  /** `'nearest'` never mixes values, as a map of labels needs. `null` is that for a volume whose `kind` is `'labels'`. */
  interpolation: automatic(choice(['linear', 'nearest'], 'nearest')),
}

/** Which grids of an OpenVDB or NanoVDB file to use. */
export const gridFields = {
  /** The name of a VDB file's grid to show. `null` is `density`, or else the first grid of numbers. */
  grid: automatic(text()),
  /** The grid that glows. Unless `grid` is named, `null` is `flame` or `flames`, or else `temperature`. */
  temperatureGrid: automatic(text()),
  /** The grid of colours. Unless `grid` is named, `null` is `Cd`, `color` or `colour`. */
  colorGrid: automatic(text()),
}
