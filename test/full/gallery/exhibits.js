import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { removeComponent } from 'bitecs'
import { densities, hypertextures, materials } from 'mesoscape'
import { CUBES, createSkinnedBall, createWall } from '../../support/media.ts'
import { Picture } from '../../support/picture.ts'
import { SOFT, SPECTRUM } from '../../support/square.ts'

// An exhibit fills a stage, and returns a function that takes its subject away again. Between them the exhibits compile
// every shader file, and both sides of nearly every conditional.

const { cloud, craters, fire, sponge } = hypertextures

const SUN = { type: 'directional', direction: [0.6, -1, 0.5], intensity: 0.8, range: 6, shadowMapSize: 256 }
const ORANGE = [1, 0.5, 0.1]
const BLUE = [0.1, 0.4, 1]

/** Wider than a pixel: drivers snap a mesh's vertices differently, which would change the samples of finer noise. */
const DENTS = { ...sponge, layers: [{ amplitude: 0.08, frequency: 4 }] }

const WAVES = Picture.from({ width: 32, height: 32 }, (x, y) =>
  [x, y, x + y].map((part) => 0.5 + 0.4 * Math.sin((Math.PI * part) / 16)),
)
const DOT = {
  width: 16,
  height: 16,
  data: new Uint8Array(1024).map((_, i) =>
    i % 4 < 3 ? 255 * BLUE[i % 4] : 255 * Number(Math.hypot(((i >> 2) % 16) - 7.5, (i >> 6) - 7.5) < 6),
  ),
}
const FIT = { pattern: 'fitted', spectrum: SPECTRUM }
const PARTICLES = { ...SOFT, particles: [{ sprites: [DOT], size: 0.35, spacing: 0.35 }] }

/** A rippled blob, off centre so that a flip shows, with empty bricks round it. */
const BLOB = {
  dims: [32, 32, 32],
  spacing: [1, 1, 1],
  data: new Uint8Array(32 ** 3).map((_, i) => {
    const [x, y, z] = [i & 31, (i >> 5) & 31, i >> 10]
    return Math.max(225 - 16 * Math.hypot(x - 17, y - 14, z - 16) + 25 * Math.sin(x / 2) * Math.sin(y / 3), 0)
  }),
}
const GLOW = [
  { value: 20, color: BLUE, extinction: 0 },
  { value: 90, color: [0.3, 1, 0.4], extinction: 8 },
  { value: 200, color: ORANGE, extinction: 30, emission: 0.3 },
]
const VOLUME = { volume: BLOB, transfer: GLOW, size: 1.3 }

const HELIX = Array.from({ length: 24 }, (_, i) => [Math.cos(i / 2), i / 10, Math.sin(i / 2)])
const POINTS = {
  positions: new Float32Array(HELIX.flat()),
  radii: new Float32Array(HELIX.length).fill(0.3),
  colors: new Uint8Array(HELIX.flatMap((_, i) => [255, 10 * i, 240 - 10 * i])),
}

const KNOLL = {
  density: densities.sum([densities.sphere({ radius: 0.55 }), densities.noise({ frequency: 2, amplitude: 0.15 })]),
  voxelSize: 0.05,
  bounds: { min: [-1, -1, -1], max: [1, 1, 1] },
}
const MAPS = {
  wall: { albedo: WAVES, height: WAVES, size: 0.6 },
  floor: { material: SOFT, color: [0.5, 1, 0.5], size: 1 },
}

function matt(Material, scene) {
  const material = new Material('matt', scene)
  return Material === PBRMaterial ? Object.assign(material, { metallic: 0, roughness: 0.7 }) : material
}

function ball(Material, scene) {
  const mesh = CreateSphere('ball', { diameter: 1.2, segments: 12 }, scene)
  mesh.material = matt(Material, scene)
  return { source: mesh }
}

function ring(scene) {
  const mesh = CreateTorus('ring', { diameter: 0.85, thickness: 0.45, tessellation: 20 }, scene)
  mesh.material = matt(StandardMaterial, scene)
  mesh.material.diffuseColor.set(...BLUE)
  return { source: mesh }
}

function addFloor(Material, scene) {
  const floor = CreateGround('floor', { width: 6, height: 6 }, scene)
  Object.assign(floor, { material: matt(Material, scene), receiveShadows: true }).position.y = -0.6
}

/** Lights the stage and aims its camera. Returns the entity of the main light. */
function setUp(stage, light = SUN) {
  stage.look([0.4, 0.7, -1.5])
  stage.spawn({ Light: { intensity: 0.3 } })
  return stage.spawn({ Light: light, Transform: { position: [-0.8, 1.5, -0.6] } })
}

/** An exhibit of one entity, whose subject is the last of its components. */
const entity = (componentsFor) => (stage) => {
  setUp(stage)
  const components = componentsFor(stage.scene, stage)
  const eid = stage.spawn(components)
  return () => removeComponent(stage.world, eid, stage[Object.keys(components).at(-1)])
}

const material = (Material, ProceduralMaterial) =>
  entity((scene) => ({ Model: ball(Material, scene), ProceduralMaterial }))
const hypertexture = (Hypertexture) => entity(() => ({ Hypertexture }))
const volume = (values) => entity(() => ({ VolumeSplat: { ...VOLUME, ...values } }))

/** An exhibit whose subject is the shadows of a light, on an entity that lies between a ring and a floor. */
const shadows = (light, components) => (stage) => {
  const lamp = setUp(stage, { ...SUN, intensity: 1.2, ...light, shadows: true })
  addFloor(StandardMaterial, stage.scene)
  stage.spawn({ Model: ring(stage.scene), Transform: { position: [-0.4, 0.75, -0.3], scale: 0.45 } })
  stage.spawn(components)
  return () => {
    stage.Light.shadows[lamp] = false
  }
}

const fog = (Material, Fog) =>
  entity((scene, stage) => {
    addFloor(Material, scene)
    stage.spawn({ VolumeSplat: VOLUME })
    return { Fog: { color: [0.9, 0.2, 0.5], ...Fog } }
  })

/** Twelve lamps in a circle, over a floor, a ball and mist. The subject is every other one. */
const lamps = (Material) => (stage) => {
  stage.look([0.4, 0.7, -1.5])
  addFloor(Material, stage.scene)
  stage.spawn({ Model: ball(Material, stage.scene), FogVolume: { size: 3, density: 0.2 } })
  const eids = Array.from({ length: 12 }, (_, i) =>
    stage.spawn({
      Transform: { position: [Math.cos(i / 2), 0.2, Math.sin(i / 2)] },
      Light: { type: i % 3 ? 'point' : 'spot', range: 1.6, angle: 2, color: i % 2 ? ORANGE : BLUE },
    }),
  )
  return () => {
    for (const eid of eids.filter((_, i) => i % 2)) removeComponent(stage.world, eid, stage.Light)
  }
}

/** A room with a shaft to the sky, and a lamp behind a pillar. */
const grotto = (componentsFor) =>
  entity((scene, stage) => {
    const { box, capsule, plane, subtraction, union } = densities
    const room = subtraction([
      plane({ offset: 2 }),
      box({ size: [5, 2.4, 5] }),
      capsule({ from: [0, 0, 0], to: [-2, 3, -1.5], radius: 0.7 }),
    ])
    const density = union([room, capsule({ from: [1, -2, 0.8], to: [1, 2, 0.8], radius: 0.3 })])
    stage.spawn({ Transform: { position: [1.8, 0, 0.8] }, Light: { type: 'point', range: 5, color: ORANGE } })
    for (const components of componentsFor(scene)) stage.spawn(components)
    return { IsoTerrain: { density, voxelSize: 0.2, viewDistance: 6 }, CaveLight: {} }
  })

export const EXHIBITS = {
  'ProceduralMaterial: marble on PBR': material(PBRMaterial, { ...materials.pinkMarble, octaves: 3 }),
  'ProceduralMaterial: wood of three components on Standard': material(StandardMaterial, {
    ...SOFT,
    pattern: 'cylinder',
    components: 3,
    profile: 'sine',
    space: 'world',
  }),
  'ProceduralMaterial: moving lava with bump and finishes on PBR': material(PBRMaterial, {
    ...materials.lava,
    octaves: 2,
  }),
  'ProceduralMaterial: cells with bump on Standard': material(StandardMaterial, {
    ...materials.leopard,
    frequency: 0.5,
    bump: 0.3,
  }),
  'ProceduralMaterial: translucent water on Standard': material(StandardMaterial, materials.water),
  'ProceduralMaterial: a triplanar fit with bump on PBR': material(PBRMaterial, { ...FIT, bump: 0.2 }),
  'ProceduralMaterial: a solid fit on Standard': material(StandardMaterial, { ...FIT, mapping: 'solid' }),
  'ProceduralMaterial: particles on Standard': material(StandardMaterial, PARTICLES),
  'ProceduralMaterial: a warped image by UV on Standard': material(StandardMaterial, {
    ...SOFT,
    pattern: 'image',
    image: WAVES,
    mapping: 'uv',
  }),

  'Hypertexture: an opaque ball': hypertexture(sponge),
  'Hypertexture: a translucent ball': hypertexture(cloud),
  'Hypertexture: moving fire in a box': hypertexture({ ...fire, body: { type: 'box' } }),
  'Hypertexture: a morph with swirling vectors': hypertexture({
    ...craters,
    vectors: { type: 'swirl', axis: [0, 1, 0], twist: 1 },
    perturbation: 0.3,
    morphTarget: sponge,
    morph: 0.4,
  }),
  'Hypertexture: a mesh body in its own colour': entity((scene) => ({
    Model: ring(scene),
    Hypertexture: { ...DENTS, colorFrom: 'texture', selfShadow: 0.1 },
  })),
  'Hypertexture: a translucent mesh body': entity((scene) => ({ Model: ring(scene), Hypertexture: cloud })),
  'Hypertexture: a body of splats': hypertexture({
    ...craters,
    body: { type: 'splats', splats: [-0.2, 0, 0, 0.45, 0.3, 0.2, 0, 0.35], count: 2 },
  }),
  'Hypertexture: a skinned body': entity((scene) => {
    const { mesh, bone } = createSkinnedBall(scene)
    bone.position = bone.position.clone().set(0.2, 0.1, 0)
    return { Model: { source: mesh }, Hypertexture: DENTS }
  }),
  'Hypertexture: coloured by a ProceduralMaterial': entity(() => ({
    Hypertexture: { ...craters, colorFrom: 'material' },
    ProceduralMaterial: PARTICLES,
  })),
  'Hypertexture: upsampled from half resolution': entity(() => ({
    SamplingRate: { resolution: 0.5 },
    Hypertexture: cloud,
  })),
  'Hypertexture: opaque, in the shadows of a directional light': shadows({}, { Hypertexture: craters }),
  'Hypertexture: translucent, in the shadows of a point light': shadows({ type: 'point' }, { Hypertexture: cloud }),

  'VolumeSplat: unlit': volume({ shading: 'none' }),
  'VolumeSplat: lit and clipped': volume({ clipPlanes: [{ normal: [0, 0, -1], offset: 0 }] }),
  'VolumeSplat: maximum': volume({ mode: 'maximum' }),
  'VolumeSplat: isosurface': volume({ mode: 'isosurface', isoValue: 60 }),
  'VolumeSplat: splats': volume({ mode: 'splats' }),
  'VolumeSplat: coloured points': volume({ volume: POINTS, transfer: null }),
  'VolumeSplat: in the shadows of a spot light': shadows(
    { type: 'spot', angle: 2 },
    { VolumeSplat: { ...VOLUME, selfShadow: 0.2 } },
  ),
  'VolumeSplat: overlapping other media and a pane': entity((scene, stage) => {
    stage.spawn({ ...CUBES.Hypertexture(scene, 1.5, ORANGE), Transform: { position: [-0.3, 0, 0], scale: 0.8 } })
    stage.spawn({ FogVolume: { shape: 'sphere', density: 1 }, Transform: { position: [0.3, 0.2, 0] } })
    createWall(scene, 0, [1, 0, 1], { alpha: 0.4, size: 1 })
    return { VolumeSplat: VOLUME }
  }),
  'VolumeSplat: as a heat map': (stage) => {
    volume({})(stage)
    stage.meso.heatMap = true
    return () => {
      stage.meso.heatMap = false
    }
  },

  'IsoTerrain: bare': entity(() => ({ IsoTerrain: KNOLL })),
  'IsoTerrain: with a ProceduralMaterial': entity(() => ({ IsoTerrain: KNOLL, ProceduralMaterial: SOFT })),
  'TriplanarMaps: on terrain': entity(() => ({ IsoTerrain: KNOLL, TriplanarMaps: MAPS })),
  'TriplanarMaps: over a ProceduralMaterial on Standard': entity((scene) => ({
    Model: ball(StandardMaterial, scene),
    ProceduralMaterial: SOFT,
    TriplanarMaps: { wall: { height: WAVES, color: BLUE, size: 0.6 } },
  })),
  'Water and Scatter: water, lava and props on terrain': (stage) => {
    const ground = stage.spawn({ IsoTerrain: { density: densities.plane({ offset: -0.8 }), viewDistance: 8 } })
    stage.spawn({ Light: { intensity: 0.8 }, Fog: { density: 0.03 } })
    stage.look([0, 1.2, -2.5], [0, -0.6, 0])
    const pools = ['water', 'lava'].map((kind, i) =>
      stage.spawn({ Water: { kind, size: [1.5, 1, 2], clarity: 0.5 }, Transform: { position: [2 * i - 1, -0.5, 0] } }),
    )
    stage.add(ground, { Scatter: { shape: 'crystal', emission: 0.5, spacing: 1.4, size: [0.7, 1] } })
    return () => {
      for (const pool of pools) removeComponent(stage.world, pool, stage.Water)
      removeComponent(stage.world, ground, stage.Scatter)
    }
  },

  'FogVolume: a box': entity(() => ({ FogVolume: { density: 4, frequency: 3, noise: 1, color: ORANGE } })),
  'FogVolume: level mist in the shadows of a spot light': shadows(
    { type: 'spot', angle: 1.5, intensity: 3 },
    { FogVolume: { shape: 'level', range: 4, density: 0.6, heightFalloff: 0.3, speed: 1 } },
  ),
  'Light: twelve lamps on Standard and in mist': lamps(StandardMaterial),
  'Light: twelve lamps on PBR and in mist': lamps(PBRMaterial),
  'CaveLight: on terrain and Standard, in mist': grotto((scene) => [
    { Model: ball(StandardMaterial, scene), FogVolume: { size: 3, density: 0.3 } },
  ]),
  'CaveLight: on a hypertexture and splats': grotto(() => [
    { Hypertexture: DENTS, Transform: { position: [-0.4, 0, 0], scale: 0.7 } },
    { VolumeSplat: { ...VOLUME, mode: 'splats', size: 0.8 }, Transform: { position: [0.4, 0, 0] } },
  ]),
  'Fog: by height, on Standard and a medium': fog(StandardMaterial, { density: 0.8, height: -0.5, heightFalloff: 2 }),
  'Fog: linear, on PBR and a medium': fog(PBRMaterial, { mode: 'linear', start: 1, end: 3.5 }),
}
