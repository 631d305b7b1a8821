import { notify } from './page.js'

/**
 * Calls `use` with the files that are dropped on the page, and shows a notice of success or failure. Returns the same
 * handler, for a file picker.
 */
export function onDrop(use: (files: File[], kind: FileKind) => Promise<void>): (files: File[]) => Promise<void> {
  async function handleFiles(files: File[]): Promise<void> {
    if (files.length === 0) return
    const kinds = await Promise.all(files.map(kindOf))
    const kind = KINDS.find((each) => kinds.includes(each)) as FileKind
    const { name } = files[kinds.indexOf(kind)]
    notify(`Loading ${name}…`)
    try {
      await use(files, kind)
      notify(`Added ${name}`)
    } catch (error) {
      notify((error as Error).name === 'AbortError' ? 'Cancelled' : (error as Error))
    }
  }
  window.addEventListener('dragover', (event) => event.preventDefault())
  window.addEventListener('drop', (event) => {
    event.preventDefault()
    void handleFiles([...(event.dataTransfer?.files ?? [])])
  })
  return handleFiles
}

/**
 * In order of priority: a drop of several files has the first kind that any of them has, since a model comes with its
 * images.
 */
const KINDS = ['model', 'level', 'texture', 'points', 'photo', 'volume'] as const
export type FileKind = (typeof KINDS)[number]

async function kindOf(file: File): Promise<FileKind> {
  if (/\.ply$/i.test(file.name))
    return /element\s+face\s+[1-9]/i.test(await file.slice(0, 4096).text()) ? 'model' : 'points'
  if (/\.(glb|gltf|obj|stl)$/i.test(file.name)) return 'model'
  if (/\.json$/i.test(file.name)) return 'level'
  if (/\.glp$/i.test(file.name)) return 'texture'
  return /\.(png|jpe?g|webp|avif|gif|bmp)$/i.test(file.name) ? 'photo' : 'volume'
}
