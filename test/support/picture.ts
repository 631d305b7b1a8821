/** RGBA8 pixels, from the top left. Colours are read in 0–1. */
export class Picture {
  constructor({ width, height, data }) {
    Object.assign(this, { width, height, data })
  }

  static of(canvas) {
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true })
    context.drawImage(canvas, 0, 0)
    return new Picture(context.getImageData(0, 0, canvas.width, canvas.height))
  }

  /** A picture of `colorAt(x, y)`. */
  static from({ width, height }, colorAt) {
    const data = new Uint8ClampedArray(width * height * 4)
    for (let i = 0; i < width * height; i++) {
      const color = colorAt(i % width, Math.floor(i / width))
      data.set([color[0] * 255, color[1] * 255, color[2] * 255, 255], i * 4)
    }
    return new Picture({ width, height, data })
  }

  at(x, y) {
    const i = 4 * (Math.floor(y) * this.width + Math.floor(x))
    return [this.data[i] / 255, this.data[i + 1] / 255, this.data[i + 2] / 255]
  }

  get center() {
    return this.at(this.width / 2, this.height / 2)
  }

  get pixels() {
    return Array.from({ length: this.width * this.height }, (_, i) => this.at(i % this.width, i / this.width))
  }

  get mean() {
    const { pixels } = this
    return [0, 1, 2].map((channel) => pixels.reduce((sum, pixel) => sum + pixel[channel], 0) / pixels.length)
  }

  /** The share of the pixels that pass a test: by default, those that are not black. */
  coverage(test = (color) => Math.max(...color) > 0.02) {
    return this.pixels.filter(test).length / (this.width * this.height)
  }

  /** How far it is from another, in 8-bit levels. `outliers` is the share of channels more than 16 apart. */
  difference(other) {
    let [sum, squares, max, outliers] = [0, 0, 0, 0]
    for (let i = 0; i < this.data.length; i++) {
      const gap = i % 4 === 3 ? 0 : Math.abs(this.data[i] - other.data[i])
      sum += gap
      squares += gap * gap
      max = Math.max(max, gap)
      outliers += Number(gap > 16)
    }
    const count = this.width * this.height * 3
    const rms = Math.sqrt(squares / count)
    return { mean: sum / count, max, rms, outliers: outliers / count, psnr: 20 * Math.log10(255 / rms) }
  }
}
