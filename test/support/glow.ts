import { Picture } from './picture.ts'

/** What a GlowLayer has drawn, before it blurs that. The rows' order depends on the back end. */
export async function glowOf(stage, layer) {
  // Babylon may start on some of a layer's shaders only in its first frame.
  await stage.shoot()
  await stage.shoot()
  const { mainTexture } = layer
  return new Picture({ ...mainTexture.getSize(), data: await mainTexture.readPixels() })
}
