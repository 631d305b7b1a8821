import { glowLayersOf } from '../../babylon/glowLayers.js'
import { messageOf } from '../../core/files/download.js'
import { LazyCode } from '../../ecs/lazySystem.js'
import { isHeadless } from '../../gpu/device.js'
import type { Context } from '../context.js'
import type { Host } from '../host.js'
import type { Media } from '../media.js'
import type { Glowing } from './glowing.js'

const CODE = /* @__PURE__ */ new LazyCode(() => import('./glowing.js'))

/** Shows the game's GlowLayers what glows. Its code is downloaded once the scene has one. */
export function glowSystem({ scene }: Context, media: Media): Host['systems'][number] & { name: string; after: [] } {
  let [download, fault, glowing]: [Promise<void>?, Error?, Glowing?] = []
  const fail = (cause: unknown): void => {
    fault = new Error(`Mesoscape cannot draw into a GlowLayer: ${messageOf(cause)}`, { cause })
    console.error(fault)
  }
  return {
    name: 'GlowLayer',
    after: [],
    update() {
      if (!download && glowLayersOf(scene).length > 0 && !isHeadless(scene.getEngine()))
        download = CODE.load().catch(fail)
      if (download && CODE.loaded) glowing ??= new CODE.loaded.Glowing(scene, media)
      glowing?.update()
    },
    isReady() {
      if (fault) throw fault
      return glowing?.isReady() ?? !download
    },
    usages: () => [],
    dispose: () => glowing?.dispose(),
  }
}
