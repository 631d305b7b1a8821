const FALL = 0.15

/**
 * Walks a capsule under gravity through points on a floor. It gives the index of the first point that it cannot get to,
 * or −1.
 */
export function firstUnreached(shape, path, { radius = 0.4, height = 1.8, stride = 0.4 } = {}) {
  let position = [path[0][0], path[0][1] + height / 2, path[0][2]]
  for (const [i, goal] of path.entries()) {
    const gapTo = () => Math.hypot(goal[0] - position[0], goal[2] - position[2])
    for (let steps = 4 * Math.ceil(gapTo() / stride); gapTo() > stride && steps > 0; steps--) {
      const [x, z] = [0, 2].map((axis) => ((goal[axis] - position[axis]) * stride) / gapTo())
      position = shape.moveAndSlide({ position, radius, height, snap: 0.3 }, [x, -FALL, z]).position
    }
    if (gapTo() > stride || Math.abs(position[1] - height / 2 - goal[1]) > 0.7) return i
  }
  return -1
}
