import { buildSplatModel, readVolume } from 'mesoscape'
import { gpuBytesOf } from '../../src/core/volume/splatModel.ts'
import { createStage } from '../../test/support/stage.ts'
import { showDenseMarch } from '../baselines/denseMarch.ts'
import { openVtk } from '../baselines/vtk.ts'
import { benchStage, circling, meanCount, orbit, SIDE } from '../frames.ts'
import { against, race, round, speedUp } from '../measure.ts'

/** From here the volume's near face fills the view. */
const DISTANCE = 1.68
const ramp = (from, middle, dense) => [
  { value: from, color: [0.8, 0.3, 0.2], extinction: 0 },
  { value: middle, color: [0.9, 0.7, 0.4], extinction: dense / 2 },
  { value: 255, color: [1, 1, 0.9], extinction: dense },
]
const FILES = [
  { file: 'aneurism.nhdr', stops: ramp(30, 110, 150), isSparse: true },
  { file: 'bonsai.nii.gz', stops: ramp(40, 110, 150), isSparse: true },
  { file: 'head_mri.nii.gz', stops: ramp(0, 110, 20) },
]

/** In bytes and with no orientation, which all the contestants can take. */
async function load(file) {
  const { dims, spacing, data } = await readVolume(`/data/volumes/${file}`)
  const peak = data.reduce((most, value) => Math.max(most, value), 255)
  return { dims, spacing, data: Uint8Array.from(data, (value) => Math.round((255 * value) / peak)) }
}

/** One splat for each voxel that shows. */
function splatPerVoxel({ dims: [width, height], data }, threshold) {
  const [positions, values] = [[], []]
  data.forEach((value, i) => {
    if (value <= threshold) return
    positions.push(i % width, Math.floor(i / width) % height, Math.floor(i / width / height))
    values.push(value)
  })
  return { positions: Float32Array.from(positions), values: Float32Array.from(values), radii: 1.1 }
}

async function* raceFile({ file, stops, isSparse }) {
  const volume = await load(file)
  const [ours, dense] = [await createStage('webgl2', { size: SIDE }), await benchStage()]
  const eid = ours.spawn({ VolumeSplat: { volume, transfer: stops, shading: 'none' } })
  ours.spawn({ Light: { type: 'directional', direction: [0, -0.3, 1] } })
  const settings = showDenseMarch(dense.scene, volume, stops)
  const vtk = openVtk(volume, stops, ours.camera.fov)
  await Promise.all([ours.shoot(), dense.shoot()])
  for (const stage of [ours, dense]) stage.look(orbit(2, DISTANCE))
  const [count, reference] = [{ isCounting: true }, { samplesPerVoxel: 4 }].map((change) => {
    Object.assign(settings, change)
    const picture = dense.render()
    Object.assign(settings, { isCounting: false, samplesPerVoxel: 1 })
    return picture
  })
  const ownPsnr = ours.render().difference(reference).psnr
  const ownQuality = against(ownPsnr, ' dB', { atLeast: 38 })
  const voxel = Math.min(...volume.spacing) / Math.max(...volume.dims.map((size, axis) => size * volume.spacing[axis]))
  const voxels = round(ours.meso.stats.entities.get(eid).step / voxel)
  yield `${file}: the default step of ${voxels} voxels gives ${ownQuality} in ${round((await ours.meso.countSamples()) / SIDE ** 2)} evaluations per pixel; the dense march takes ${round(meanCount(count))}`
  const drawn = (shading) => (turn) => {
    ours.add(eid, { VolumeSplat: { shading } })
    return circling(ours, DISTANCE)(turn)
  }
  // A change of shading rebuilds the transfer table, so each has a race of its own, whose warm-up pays for that.
  const raceWith = (shading, others) =>
    race(
      {
        own: drawn(shading),
        vtk: (turn) => vtk.draw(orbit(turn, DISTANCE), shading === 'phong'),
        ...others,
      },
      { rounds: 3, warmUps: 1 },
    )
  const shaded = await raceWith('phong')
  const unshaded = await raceWith('none', { dense: circling(dense, DISTANCE) })

  const vtkPicture = (samplesPerVoxel) => vtk.pictureOf(orbit(2, DISTANCE), samplesPerVoxel)
  const [vtkDense, vtkUsual] = [vtkPicture(4), vtkPicture(1)]
  const vtkStep =
    [4, 3, 2, 1.5, 1, 0.75].find((step) => vtkPicture(1 / step).difference(vtkDense).psnr >= ownPsnr) ?? 0.5
  const matched = await race(
    { own: drawn('none'), vtk: (turn) => vtk.draw(orbit(turn, DISTANCE), false, 1 / vtkStep) },
    { rounds: 3, warmUps: 1 },
  )
  vtk.dispose()
  yield speedUp('  unshaded', unshaded.own, 'vtk.js', unshaded.vtk, isSparse ? 5 : 2)
  yield `    vtk.js has ${round(vtkUsual.difference(vtkDense).psnr)} dB against its own four samples a voxel`
  yield speedUp(`    at ${vtkStep} voxels, where its error is no more than ours`, matched.own, 'vtk.js', matched.vtk)
  yield speedUp('  shaded', shaded.own, 'vtk.js', shaded.vtk)
  yield speedUp('  unshaded', unshaded.own, 'a dense march', unshaded.dense, isSparse ? 3 : 0.8)
  dense.dispose()
  if (isSparse) {
    const ewa = await benchStage()
    const points = splatPerVoxel(volume, stops[0].value)
    ewa.spawn({ VolumeSplat: { volume: points, transfer: stops, shading: 'none', mode: 'splats' } })
    await ewa.shoot()
    const pair = await race({ ours: drawn('none'), ewa: circling(ewa, DISTANCE) }, { rounds: 3, warmUps: 0 })
    yield speedUp('  unshaded', pair.ours, `${points.values.length} EWA splats`, pair.ewa, 4)
    yield `  without loss it takes ${against((100 * gpuBytesOf(buildSplatModel(volume, { tolerance: 0 }))) / volume.data.length, '%', { atMost: file.startsWith('aneurism') ? 35 : undefined })} of its dense bytes`
    ewa.dispose()
  }
  ours.dispose()
}

export default async function* volume() {
  if (!import.meta.env.HAS_DATA) yield 'skipped: the reference volumes are not here (see CONTRIBUTING.md)'
  else for (const each of FILES) yield* raceFile(each)
}
