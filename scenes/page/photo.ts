/** A dropped photo's pixels. */
export async function readPhoto(file: File): Promise<ImageData> {
  const bitmap = await createImageBitmap(file).catch((cause) => {
    throw new Error(`Cannot read "${file.name}": it is not an image that this browser can decode`, { cause })
  })
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d') as OffscreenCanvasRenderingContext2D
  context.drawImage(bitmap, 0, 0)
  return context.getImageData(0, 0, bitmap.width, bitmap.height)
}
