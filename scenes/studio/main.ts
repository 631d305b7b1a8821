import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { addEntity, getAllEntities, getComponent, hasComponent, query } from 'bitecs'
import { exportGlb, fitHypertexture, fitTexture, type MaterialValues, materials, parseGlpTexture } from 'mesoscape'
import { levelToTypeScript, mountPanel, type Parts } from 'mesoscape/panel'

import { bunnyFile } from '../page/bunny.js'
import { onDrop } from '../page/drop.js'
import { notify, runPage } from '../page/page.js'
import { readPhoto } from '../page/photo.js'
import { openShowroom } from '../page/showroom.js'
import { showFit } from './fitView.js'
import { fillShelf } from './shelf.js'
import { saveFile, withProgress } from './work.js'

/** Half the side of the box of terrain that is exported, centred on the camera's target, in world units. */
const EXPORT_HALF_SIZE = 24

const isChecked = (id: string): boolean => (document.getElementById(id) as HTMLInputElement).checked

runPage((page) => {
  const { world, meso, spawn } = page
  const { Model, IsoTerrain, ProceduralMaterial, VolumeSplat } = meso.components
  const camera = openShowroom(page, 2.4)
  let subject = spawn({
    Model: { source: bunnyFile(), size: 1 },
    ProceduralMaterial: materials.pinkMarble,
    Transform: {},
  })
  const panel = mountPanel(meso, { container: document.querySelector('aside') as HTMLElement })
  panel.selected = subject
  const has = (eid: number | undefined, ...stores: object[]): eid is number =>
    eid !== undefined && stores.some((store) => hasComponent(world, eid, store))

  /** Edits an entity and waits until it is ready. An edit that fails or is cancelled is undone. */
  async function change(eid: number, parts: Parts): Promise<void> {
    panel.edit(eid, parts)
    panel.selected = eid
    await withProgress((_, onProgress) => meso.whenReady({ onProgress })).catch((error) => {
      panel.undo()
      throw error
    })
  }

  /** The entity that a preset or texture is applied to: the selected entity if it has a surface, or else `subject`. */
  const materialTarget = (): number =>
    has(panel.selected, Model, IsoTerrain, ProceduralMaterial) ? panel.selected : subject
  const terrainEntity = (): number | undefined => query(world, [IsoTerrain]).at(0)
  const withoutVolume = (eid: number): Parts => (has(eid, VolumeSplat) ? { VolumeSplat: null } : {})

  fillShelf((parts) => {
    const eid = parts.IsoTerrain
      ? (terrainEntity() ?? addEntity(world))
      : parts.Hypertexture && has(materialTarget(), IsoTerrain)
        ? subject
        : materialTarget()
    const rock = parts.IsoTerrain && !has(eid, ProceduralMaterial) && { ProceduralMaterial: materials.limestone }
    change(eid, { ...withoutVolume(eid), ...parts, ...rock }).catch(notify)
  })

  const handleFiles = onDrop(async (files, kind) => {
    const [file] = files
    if (kind === 'level') await openLevel(file)
    else if (kind === 'model')
      await change(subject, { Model: { source: files, size: 1, animation: null }, VolumeSplat: null })
    else if (kind === 'texture')
      await change(materialTarget(), {
        ProceduralMaterial: parseGlpTexture(await file.arrayBuffer()),
        Hypertexture: null,
      })
    else if (kind === 'photo' && isChecked('relief')) await carveLike(file)
    else if (kind === 'photo') {
      const photo = await readPhoto(file)
      const particles = isChecked('particles')
      const fit = await withProgress((signal, onProgress) => fitTexture(photo, { particles, signal, onProgress }))
      showFit(file.name, photo, fit, (values) => dress(values).catch(notify))
      await dress(fit)
    } else {
      await change(subject, {
        VolumeSplat: { volume: files, transfer: null, size: 1.3 },
        Model: null,
        Hypertexture: null,
        ProceduralMaterial: null,
      })
    }
  })

  function dress(values: MaterialValues): Promise<void> {
    return change(materialTarget(), {
      ...withoutVolume(materialTarget()),
      ProceduralMaterial: { ...materials.pinkMarble, scale: 1, ...values },
      Hypertexture: null,
    })
  }

  async function carveLike(file: File): Promise<void> {
    const example = await readPhoto(file)
    const { look, warnings } = await withProgress((signal, onProgress) =>
      fitHypertexture(example, { size: 0.5, signal, onProgress }),
    )
    await change(subject, { ...withoutVolume(subject), Hypertexture: look })
    if (warnings.length > 0) notify(warnings.join(' '))
  }

  /** Replaces all entities with a level's, once the level has loaded without error. Undo restores the old entities. */
  async function openLevel(file: File): Promise<void> {
    const old = getAllEntities(world)
    const ids = await meso.load(file)
    panel.adopt(ids, { replacing: old })
    subject = ids.find((eid) => has(eid, Model, VolumeSplat, meso.components.Hypertexture)) ?? addEntity(world)
    panel.selected = subject
    await withProgress((_, onProgress) => meso.whenReady({ onProgress }))
  }

  async function exportSelected(): Promise<void> {
    const eid = materialTarget()
    const reach = Vector3.One().scale(EXPORT_HALF_SIZE)
    const mesh = has(eid, IsoTerrain)
      ? meso.terrain(eid).extract({ min: camera.target.subtract(reach), max: camera.target.add(reach) })
      : undefined
    const material = has(eid, ProceduralMaterial) ? getComponent(world, eid, ProceduralMaterial) : undefined
    if (!mesh && !material) throw new Error('Choose a terrain or an entity with a ProceduralMaterial to export')
    saveFile(
      mesh ? 'terrain.glb' : 'material.glb',
      await withProgress((signal) => exportGlb({ mesh, material, signal })),
    )
  }

  const picker = document.querySelector('input[type=file]') as HTMLInputElement
  picker.onchange = () => handleFiles([...(picker.files ?? [])]).then(() => Object.assign(picker, { value: '' }))
  const dialog = document.querySelector('dialog') as HTMLDialogElement
  const commands: Record<string, () => unknown> = {
    open: () => picker.click(),
    undo: panel.undo,
    redo: panel.redo,
    save: async () => saveFile('level.json', await withProgress(() => meso.save({ onUnsaved: notify }))),
    glb: exportSelected,
    code() {
      const area = Object.assign(dialog.querySelector('textarea') as HTMLTextAreaElement, {
        value: levelToTypeScript(meso),
      })
      dialog.showModal()
      area.select()
    },
  }
  for (const [id, run] of Object.entries(commands))
    document.getElementById(id)?.addEventListener('click', () => Promise.resolve().then(run).catch(notify))
  window.addEventListener('keydown', ({ code, ctrlKey, metaKey, shiftKey, target }) => {
    if (code === 'KeyZ' && (ctrlKey || metaKey) && !(target as Element).matches('input[type=text], textarea'))
      commands[shiftKey ? 'redo' : 'undo']()
  })
})
