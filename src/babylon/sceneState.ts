import type { Scene } from '@babylonjs/core/scene.js'

/**
 * Returns a function that gives each scene its own `create()`. It is for state that all the worlds in a scene must
 * share, and that a material plugin can reach only through the scene.
 */
export function perScene<T extends object>(name: string, create: () => T): (scene: Scene) => T {
  const key = `mesoscape ${name}`
  return (scene) => scene.getOrAddExternalDataWithFactory(key, create)
}
