import type { Fit, Image } from 'mesoscape'
import { bakeTexture } from 'mesoscape'

const SIDE = 384

/** Shows the top left corner of a photo beside a bake of its fit at the same size. */
export function showFit(name: string, photo: ImageData, fit: Fit): void {
  const view = document.getElementById('fit') as HTMLElement
  const [width, height] = [photo.width, photo.height].map((side) => Math.min(side, SIDE))
  const images: Image[] = [photo, bakeTexture(fit, { width, height })]
  view.querySelectorAll('canvas').forEach((canvas, i) => {
    const pixels = new ImageData(new Uint8ClampedArray(images[i].data), images[i].width)
    Object.assign(canvas, { width, height }).getContext('2d')?.putImageData(pixels, 0, 0)
  })
  const { error, warnings } = fit.spectrum
  const caption = view.querySelector('figcaption') as HTMLElement
  caption.textContent = [
    `${name} and its fit: colours within ${error.histogram}/255, detail within ${Math.round(100 * error.detail)}%.`,
    ...warnings,
  ].join(' ')
  view.hidden = false
  view.onclick = () => Object.assign(view, { hidden: true })
}
