import { Picture } from './picture.ts'

/** A picture of `matterAt(point, heading)`, an `[r, g, b, extinction]`, by the volume rendering integral in small even steps. */
export function marchOnCpu(stage, size, matterAt, { radius = 1, step = 0.01 } = {}) {
  return Picture.from(size, (x, y) => {
    const ray = stage.rayAt(x, y)
    const [origin, heading] = [ray.origin.asArray(), ray.direction.asArray()]
    const middle = -ray.origin.dot(ray.direction)
    const half = Math.sqrt(radius ** 2 + middle ** 2 - ray.origin.lengthSquared())
    const light = [0, 0, 0]
    for (let t = middle - half, kept = 1; t < middle + half && kept > 0.002; t += step) {
      const matter = matterAt(
        origin.map((part, axis) => part + t * heading[axis]),
        heading,
      )
      const stopped = kept * (1 - Math.exp(-matter[3] * step))
      for (let k = 0; k < 3; k++) light[k] += stopped * matter[k]
      kept -= stopped
    }
    return light
  })
}
