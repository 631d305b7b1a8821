import { CreateTorusKnot } from '@babylonjs/core/Meshes/Builders/torusKnotBuilder.js'
import { hypertextures } from 'mesoscape'
import { BufferAttribute, BufferGeometry, Vector3 as ThreeVector } from 'three'
import { MeshBVH } from 'three-mesh-bvh'
import { createBunny } from '../../scenes/page/bunny.ts'
import { bakeMeshField } from '../../src/core/hypertexture/meshField.ts'
import { clamp } from '../../src/core/scalar.ts'
import { add, normalized, scaled } from '../../src/core/vector.ts'
import { volumeOf } from '../../test/support/mesh.ts'
import { showThesis } from '../baselines/thesis.ts'
import { benchStage, circling, meanCount, orbit, SIDE } from '../frames.ts'
import { against, race, round, speedUp } from '../measure.ts'

/** From here the bunny is 75% of the view wide. */
const DISTANCE = 1.62
const LIGHTS = { toLight: normalized([-0.6, 0.7, -0.6]), ambient: 0.3, sun: 0.75 }
/** The baseline has Phong shading, and one ray through each pixel's centre. */
const AS_IN_THE_THESIS = { fibers: null, antialias: false }
const LOOKS = {
  'opaque, one layer (fur)': hypertextures.fur,
  'opaque, three layers (caveRock)': hypertextures.caveRock,
  'translucent (cloud)': hypertextures.cloud,
}

const trianglesIn = (mesh) => ({
  positions: Float32Array.from(mesh.getVerticesData('position')),
  indices: Uint32Array.from(mesh.getIndices()),
})

/** The same field with room round it, since the baseline has no way to read beyond its texture. */
function padded({ dims, cell, texels, ...field }, by) {
  const wide = dims.map((size) => size + 2 * by)
  const grown = new Float32Array(4 * wide[0] * wide[1] * wide[2])
  for (let i = 0; i < grown.length / 4; i++) {
    const place = [i % wide[0], Math.floor(i / wide[0]) % wide[1], Math.floor(i / wide[0] / wide[1])].map(
      (part) => part - by,
    )
    const [x, y, z] = place.map((part, axis) => clamp(part, 0, dims[axis] - 1))
    const [a, b, c, depth] = texels.subarray(4 * ((z * dims[1] + y) * dims[0] + x))
    const beyond = scaled(add(place, [x, y, z], -1), cell)
    const away = add(beyond, [a, b, c], -depth)
    grown.set(
      beyond.some(Boolean) ? [...normalized(away), Math.min(-Math.hypot(...away), depth)] : [a, b, c, depth],
      4 * i,
    )
  }
  return { ...field, dims: wide, cell, texels: grown }
}

async function raceLook(title, look) {
  const [ours, thesis] = [await benchStage(), await benchStage()]
  const bunny = createBunny(ours.scene)
  ours.spawn({ Light: { type: 'ambient', intensity: LIGHTS.ambient } })
  ours.spawn({ Light: { type: 'directional', direction: scaled(LIGHTS.toLight, -1), intensity: LIGHTS.sun } })
  const eid = ours.spawn({ Model: { source: bunny, size: 1 }, Hypertexture: look })
  const field = bakeMeshField({ ...trianglesIn(bunny), shell: 0 })
  const settings = showThesis(thesis.scene, padded(field, Math.ceil(look.swell / field.cell)), look, LIGHTS)
  await Promise.all([ours.shoot(), thesis.shoot()])
  for (const stage of [ours, thesis]) stage.look(orbit(2, DISTANCE))
  const [picture, count, reference] = [{}, { isCounting: true }, { step: 0.002 }].map((change) => {
    Object.assign(settings, { step: 0.015, isCounting: false }, change)
    return thesis.render()
  })
  settings.step = 0.015
  const itsError = picture.difference(reference).rms
  const errorAt = (step) => {
    ours.add(eid, { SamplingRate: { step } })
    return ours.render().difference(reference).rms
  }
  errorAt(null)
  const ownStep = ours.meso.stats.entities.get(eid).step
  const steps = [3, 2.5, 2, 1.6, 1.3, 1, 0.8, 0.6].map((share) => share * ownStep)
  const matching = steps.find((step) => errorAt(step) <= itsError)
  const at = (step) => (turn) => {
    ours.add(eid, { SamplingRate: { step } })
    return circling(ours, DISTANCE)(turn)
  }
  const times = await race(
    { own: at(null), ...(matching && { matched: at(matching) }), peer: circling(thesis, DISTANCE) },
    { rounds: 5, warmUps: 1 },
  )
  ours.look(orbit(2, DISTANCE))
  const lines = [
    `${title}: the thesis ${round(times.peer)} ms, RMS error ${round(itsError)}/255, ${round(meanCount(count))} evaluations per pixel`,
  ]
  for (const [name, step, ms, atLeast] of [
    ['default', ownStep, times.own, 5],
    ['matched', matching, times.matched],
  ]) {
    if (!step) {
      lines.push(`  no step down to ${round(steps.at(-1))} matches the thesis's error`)
      continue
    }
    const error = against(errorAt(step), '/255', { atMost: atLeast && round(itsError) })
    lines.push(
      `  ${name} step ${round(step)}: ${round(ms)} ms, ${against(times.peer / ms, '×', { atLeast })}, error ${error}, ${round((await ours.meso.countSamples()) / SIDE ** 2)} evaluations`,
    )
  }
  lines.push(`  at step 0.002, where little but the normals' method differs, the error is ${round(errorAt(0.002))}/255`)
  for (const stage of [ours, thesis]) stage.dispose()
  return lines
}

async function raceBake() {
  const stage = await benchStage()
  const knot = trianglesIn(
    CreateTorusKnot('knot', { radius: 1, tube: 0.35, radialSegments: 500, tubularSegments: 70 }, stage.scene),
  )
  stage.dispose()
  const { dims, cell, positions, indices } = bakeMeshField({ ...knot, shell: 0 })
  function peer() {
    const geometry = new BufferGeometry()
      .setAttribute('position', new BufferAttribute(positions, 3))
      .setIndex(new BufferAttribute(indices.slice(), 1))
    const [tree, point, hit] = [new MeshBVH(geometry), new ThreeVector(), {}]
    return volumeOf(
      dims,
      (...place) =>
        tree.closestPointToPoint(point.fromArray(place.map((part, axis) => (part - (dims[axis] - 1) / 2) * cell)), hit)
          .distance,
    )
  }
  const times = await race({ ours: () => bakeMeshField({ ...knot, shell: 0 }), peer }, { rounds: 3, warmUps: 1 })
  return speedUp(
    `baking ${indices.length / 3} triangles at ${dims.join(' × ')}`,
    times.ours,
    'three-mesh-bvh',
    times.peer,
    3,
  )
}

export default async function* hypertexture() {
  for (const [title, look] of Object.entries(LOOKS)) {
    yield* await raceLook(title, { ...look, ...AS_IN_THE_THESIS, selfShadow: 0 })
    yield* await raceLook(`${title}, with shadows`, { ...look, ...AS_IN_THE_THESIS, selfShadow: 0.1 })
  }
  yield await raceBake()
}
