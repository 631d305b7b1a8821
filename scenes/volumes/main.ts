import { onDrop } from '../page/drop.js'
import { runPage } from '../page/page.js'
import { mapValues, offer, openShowroom } from '../page/showroom.js'
import { createWisp, wispTransfer } from '../page/wisp.js'
import { createFire } from './fire.js'
import { createGalaxy, createGeode } from './samples.js'
import { createSmoke, smokeTransfer } from './smoke.js'

runPage((page) => {
  const { scene, meso, add, spawn } = page
  openShowroom(page)
  const eid = spawn({})
  const show = (values: object): void =>
    add(eid, { VolumeSplat: { transfer: null, shading: 'phong', size: 1.2, ...values } })
  const smoke = createSmoke()
  offer({
    geode: () => show({ volume: createGeode() }),
    wisp: () => show({ volume: createWisp(), transfer: wispTransfer, shading: 'none' }),
    'live smoke': () => show({ volume: smoke.volume, transfer: smokeTransfer }),
    fire: () => show({ volume: createFire(), frameBlending: true, size: 1.6 }),
    points: () => show({ volume: createGalaxy(), size: 1.6 }),
  })
  offer(
    mapValues(
      { blend: 'blend', maximum: 'maximum', isosurface: 'isosurface', splats: 'splats' },
      (mode) => () => add(eid, { VolumeSplat: { mode } }),
    ),
  )
  offer(
    mapValues(
      { cut: [{ normal: [0, 0.3, -1], offset: 0.1 }], whole: [] },
      (clipPlanes) => () => add(eid, { VolumeSplat: { clipPlanes } }),
    ),
  )

  const { volume } = meso.components.VolumeSplat
  scene.onBeforeAnimationsObservable.add(() => {
    if (volume[eid] !== smoke.volume) return
    smoke.step()
    volume[eid] = smoke.volume
  })
  onDrop(async (files) => {
    show({ volume: files })
    await meso.whenReady()
  })
})
