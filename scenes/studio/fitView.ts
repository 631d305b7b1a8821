import type { Fit, Image, MaterialValues } from 'mesoscape'
import { bakeTexture } from 'mesoscape'

const SIDE = 384

/** Shows the top left corner of a photo beside its fit and its tiling at the same size, and offers those two. */
export function showFit(name: string, photo: ImageData, fit: Fit, use: (values: MaterialValues) => void): void {
  const view = document.getElementById('fit') as HTMLElement
  const [width, height] = [photo.width, photo.height].map((side) => Math.min(side, SIDE))
  const image = { width: photo.width, height: photo.height, data: photo.data, name }
  const choices: MaterialValues[] = [fit, { pattern: 'tiled', image, roughness: fit.roughness }]
  const images: Image[] = [photo, ...choices.map((values) => bakeTexture(values, { width, height }))]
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
  view.querySelectorAll('button').forEach((button, i) => {
    button.onclick = () => (i === 0 ? Object.assign(view, { hidden: true }) : use(choices[i - 1]))
  })
}
