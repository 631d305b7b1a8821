import type { Light } from '@babylonjs/core/Lights/light.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { camerasOf } from '../../babylon/cameras.js'
import type { CaveLightValues, caveLightSchema } from '../../components/caveLight.js'
import type { IsoTerrainValues } from '../../components/isoTerrain.js'
import { toLinear } from '../../core/gamma.js'
import { PROBES } from '../../core/light/layout.js'
import type { Lighting } from '../../core/light/lightAt.js'
import { scaled } from '../../core/vector.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import { type Resource, System, type Usage } from '../../ecs/system.js'
import { isHeadless } from '../../gpu/device.js'
import { LIGHT_TYPES } from '../../render/lights/uniforms.js'
import type { Context } from '../context.js'
import type { ManyLights } from '../lamps/manyLights.js'
import { lightSourcesOf } from '../light/lightSources.js'
import type { Media } from '../media.js'
import type { StreamedTerrain } from '../terrain/isoTerrain.js'
import { CaveSolver } from './caveSolver.js'
import { Glows } from './glows.js'
import { meanFinishOfRocks } from './meanFinish.js'
import { inTerrain } from './probeRequests.js'

export interface CaveLightParts {
  readonly media: Media
  readonly manyLights: ManyLights
  terrainOf(eid: number): StreamedTerrain | undefined
}

export function caveLightSystem(
  context: Context,
  parts: CaveLightParts,
): System<typeof caveLightSchema.fields, CaveLight> {
  return new System(context, context.stores.CaveLight, (_eid, life, jobs) => new CaveLight(context, parts, life, jobs))
}

/** Tells a solver of the scene: its terrain, its viewer, its lights and what glows. */
export class CaveLight implements Resource<CaveLightValues> {
  private readonly context: Context
  private readonly parts: CaveLightParts
  private readonly jobs: Jobs
  private readonly node: TransformNode
  private readonly glows: Glows
  private values!: Readonly<CaveLightValues>
  private solver?: CaveSolver

  constructor(context: Context, parts: CaveLightParts, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.parts = parts
    this.jobs = jobs
    this.node = context.nodes.hold(jobs.entity, life)
    this.glows = new Glows(context, parts.media)
    onAbort(life, () => this.solver?.dispose())
  }

  apply(values: Readonly<CaveLightValues>): void {
    this.values = values
    this.solver?.retry()
  }

  tick(): void {
    const { stores } = this.context
    const [terrain, rock] = [this.parts.terrainOf(this.jobs.entity), stores.IsoTerrain.get(this.jobs.entity)]
    if (this.solver && this.solver.terrain !== terrain) {
      this.solver.dispose()
      this.solver = undefined
    }
    if (!terrain || !rock) throw new Error('it needs an IsoTerrain on the same entity, whose rock stops the light')
    const lamps = this.parts.manyLights.require()
    const terrainFromWorld = Matrix.Invert(this.node.computeWorldMatrix())
    const viewerInWorld = this.viewerOf(rock)
    const viewer = Vector3.TransformCoordinates(viewerInWorld, terrainFromWorld).asArray()
    if (!lamps || !terrain.history.deltas || !viewer.every(Number.isFinite)) return
    this.solver ??= new CaveSolver(this.context, lamps, terrain, this.jobs)
    const placement = {
      terrainFromWorld,
      voxelSize: rock.voxelSize,
      scale: Math.cbrt(Math.abs(terrainFromWorld.determinant())),
    }
    this.solver.update({
      ...{ ...placement, rock, viewer, values: this.values, sun: this.sun() },
      lighting: ([fine, coarse]) => {
        const reach = (coarse * PROBES) / placement.scale
        const lighting = this.lightingIn(terrainFromWorld, viewerInWorld, reach, fine)
        return { ...lighting, lights: lighting.lights.map((light) => inTerrain(light, placement)) }
      },
    })
  }

  /** For `lightAt`, in world space. */
  lighting(): Lighting {
    const spacing = this.solver?.spacing ?? 1
    return this.lightingIn(Matrix.Identity(), Vector3.Zero(), Number.POSITIVE_INFINITY, spacing)
  }

  isReady(): boolean {
    const hasTerrain = this.parts.terrainOf(this.jobs.entity)?.history.deltas !== undefined
    return this.solver?.isReady() ?? (!hasTerrain || isHeadless(this.context.scene.getEngine()))
  }

  measure(): Usage {
    return this.solver?.measure() ?? { resources: [] }
  }

  private lightingIn(fromWorld: Matrix, viewer: Vector3, reach: number, spacing: number): Lighting {
    const { scene, stores } = this.context
    const { albedo, bounces, glow: gain } = this.values
    const { entity } = this.jobs
    const finish = meanFinishOfRocks(this.parts.terrainOf(entity)?.rocks?.kinds ?? [], stores, entity)
    return {
      bounces,
      lights: lightSourcesOf(scene),
      glows: this.glows.gather(fromWorld, viewer, reach, { spacing, gain }),
      albedo: albedo ? toLinear(albedo) : finish.albedo,
      emission: scaled(finish.emission, gain),
    }
  }

  private viewerOf({ viewers }: Readonly<IsoTerrainValues>): Vector3 {
    const { scene, nodes } = this.context
    const viewer = camerasOf(scene).at(0) ?? viewers.flatMap((eid) => nodes.find(eid) ?? [])[0] ?? this.node
    return viewer.computeWorldMatrix().getTranslation()
  }

  /** The strongest directional light. */
  private sun(): Light | undefined {
    const strengthOf = (light: Light): number =>
      light.getScaledIntensity() * (light.diffuse.r + light.diffuse.g + light.diffuse.b)
    return this.context.scene.lights
      .filter((light) => light.getTypeID() === LIGHT_TYPES.directional && light.isEnabled())
      .sort((a, b) => strengthOf(b) - strengthOf(a))[0]
  }
}
