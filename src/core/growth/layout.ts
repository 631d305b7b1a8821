/** The samples along a side of a block of ground, which are one voxel apart. */
export const GROUND_BLOCK = 16
/** Distances to the ground are known up to this many voxels. */
export const GROUND_REACH = 4
/** The most hypertextures on one terrain. */
export const MAX_GROWTHS = 16
/** Relief starts to sink into the ground at this share of its range. */
export const SINK_START = 0.65
