import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { fitTexture, materials, parseGlpTexture } from 'mesoscape'
import { createBunny } from '../page/bunny.js'
import { onDrop } from '../page/drop.js'
import { runPage } from '../page/page.js'
import { readPhoto } from '../page/photo.js'
import { mapValues, offer, openShowroom } from '../page/showroom.js'

runPage((page) => {
  const { scene, add, spawn } = page
  openShowroom(page)
  const eid = spawn({ Model: { source: createBunny(scene), size: 1 } })
  offer(mapValues({ ...materials }, (ProceduralMaterial) => () => add(eid, { ProceduralMaterial })))

  onDrop(async (files, kind) => {
    if (kind === 'photo')
      add(eid, {
        ProceduralMaterial: {
          ...materials.oak,
          scale: 1,
          bump: 0,
          placement: Matrix.Identity(),
          ...(await fitTexture(await readPhoto(files[0]))),
        },
      })
    else if (kind === 'texture') add(eid, { ProceduralMaterial: parseGlpTexture(await files[0].arrayBuffer()) })
    else throw new Error('Drop a photo or a .glp texture here')
  })
})
