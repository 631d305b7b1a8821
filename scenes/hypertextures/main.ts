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
  const dress = (parts: Parts): void => page.add(eid, parts)
  const bunny = bunnyFile()
  const show = (source: object | null): void => dress({ Model: { source, size: 1, animation: null } })
  offer(mapValues({ ...hypertextures }, (Hypertexture) => () => dress({ Hypertexture })))
  offer({ bunny: () => show(bunny), ball: () => show(null) })
  offer(
    mapValues(
      { "preset's colours": 'transfer', "model's colours": 'texture' },
      (colorFrom) => () => dress({ Hypertexture: { colorFrom } }),
    ),
  )

  // A dropped model plays its last animation, such as the run of the glTF sample Fox.
  onDrop(async (files) => {
    const known = new Set(scene.animationGroups)
    show(files)
    await meso.whenReady()
    const animation = scene.animationGroups.findLast((group) => !known.has(group))?.name
    if (animation) dress({ Model: { animation } })
  })
})
