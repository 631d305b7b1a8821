import { notify } from './page.js'

const MODEL = /\.(glb|gltf|obj|stl)$/i

/** Calls `use` with the files that are dropped on the page, and shows how that went. */
export function onDrop(use: (files: File[], isModel: boolean) => Promise<void>): void {
  window.addEventListener('dragover', (event) => event.preventDefault())
  window.addEventListener('drop', async (event) => {
    event.preventDefault()
    const files = [...(event.dataTransfer?.files ?? [])]
    if (files.length === 0) return
    const model = files.find(({ name }) => MODEL.test(name))
    const { name } = model ?? files[0]
    notify(`Loading ${name}…`)
    try {
      await use(files, model !== undefined)
      notify(`Added ${name}`)
    } catch (error) {
      notify(error as Error)
    }
  })
}
