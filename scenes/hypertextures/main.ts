import { hypertextures } from 'mesoscape'
import type { Parts } from 'mesoscape/panel'
import { bunnyFile } from '../page/bunny.js'
import { onDrop } from '../page/drop.js'
import { runPage } from '../page/page.js'
import { mapValues, offer, openShowroom } from '../page/showroom.js'

runPage((page) => {
  const { scene, meso, spawn } = page
  openShowroom(page)
  const eid = spawn({})
  const setComponents = (parts: Parts): void => page.add(eid, parts)
  const bunny = bunnyFile()
  const show = (source: object | null): void => setComponents({ Model: { source, size: 1, animation: null } })
  offer(mapValues({ ...hypertextures }, (Hypertexture) => () => setComponents({ Hypertexture })))
  offer({ bunny: () => show(bunny), ball: () => show(null) })
  offer(
    mapValues(
      { "preset's colours": 'transfer', "model's colours": 'texture' },
      (colorFrom) => () => setComponents({ Hypertexture: { colorFrom } }),
    ),
  )

  // A dropped model plays its last animation, such as the run of the glTF sample Fox.
  onDrop(async (files) => {
    const known = new Set(scene.animationGroups)
    show(files)
    await meso.whenReady()
    const animation = scene.animationGroups.findLast((group) => !known.has(group))?.name
    if (animation) setComponents({ Model: { animation } })
  })
})
