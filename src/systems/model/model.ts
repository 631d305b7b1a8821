import type { AnimationGroup } from '@babylonjs/core/Animations/animationGroup.js'
import type { AssetContainer } from '@babylonjs/core/assetContainer.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import { placeIn } from '../../babylon/nodePlacement.js'
import type { ModelSource, ModelValues, modelSchema } from '../../components/model.js'
import { EmbeddedModel } from '../../core/level/embeddedModel.js'
import { FieldError, mismatch } from '../../core/schema.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import { type Resource, System } from '../../ecs/system.js'
import type { Context } from '../context.js'
import { AbsentNode } from './absentNode.js'
import { createBall } from './ball.js'
import { areBatchesReady, shareDraws } from './batches.js'
import { borrow, meshesUnder } from './borrow.js'
import type { ModelFile } from './modelFile.js'

type Files = Shared<ModelFile, Promise<AssetContainer>>

interface Content {
  readonly root: TransformNode
  readonly meshes: readonly AbstractMesh[]
  readonly animations: readonly AnimationGroup[]
}

export function modelSystem(context: Context): System<typeof modelSchema.fields> {
  const files: Files = new Shared()
  return new System(context, context.stores.Model, (_eid, life, jobs) => new Model(context, files, life, jobs), {
    caches: [files],
  })
}

class Model implements Resource<ModelValues> {
  private readonly context: Context
  private readonly files: Files
  private readonly jobs: Jobs
  private readonly node: TransformNode
  /** Between the entity's node and the model: it scales and centres the model to its `size`. */
  private readonly fitNode: TransformNode
  private values?: Readonly<ModelValues>
  private content?: Content
  /** The source of `content`. */
  private loaded?: ModelSource | null

  constructor(context: Context, files: Files, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.files = files
    this.jobs = jobs
    this.fitNode = new TransformNode(`model ${jobs.entity}`, context.scene)
    onAbort(life, () => this.fitNode.dispose(true))
    this.node = context.nodes.hold(jobs.entity, life)
    this.fitNode.parent = this.node
  }

  apply(values: Readonly<ModelValues>, changed: ReadonlySet<keyof ModelValues>): void {
    const { source } = values
    const isSameUrl = typeof source === 'string' && source === this.values?.source
    const isSound = source === this.loaded || this.jobs.isRunning('source')
    this.values = values
    if (changed.has('source') && !(isSameUrl && isSound)) this.load(source)
    else {
      if (changed.has('size')) this.show()
      if (changed.has('animation')) this.play()
    }
  }

  isReady(): boolean {
    return [areMeshesReady(this.content?.meshes ?? []), areBatchesReady(this.context.scene)].every(Boolean)
  }

  private load(source: ModelSource | null): void {
    const { jobs, fitNode } = this
    const { scene } = this.context
    const use = (root: TransformNode, life: AbortSignal, animations: readonly AnimationGroup[] = []): void => {
      this.content = {
        root,
        meshes: meshesUnder(root).filter((mesh) => mesh.getTotalVertices() > 0),
        animations,
      }
      this.loaded = source
      const disposal = root.onDisposeObservable.add(() => jobs.clear('source'))
      onAbort(life, () => {
        disposal.remove()
        this.content = this.loaded = undefined
        jobs.clear('size')
      })
      this.show()
      this.play()
    }

    if (source === null) jobs.start('source', (life) => createBall(fitNode, life), use)
    else if (source instanceof AbsentNode) jobs.clear('source')
    else if (source instanceof EmbeddedModel) {
      const build = async (life: AbortSignal): Promise<TransformNode> =>
        (await import('../level/embeddedModels.js')).buildEmbeddedModel(source, fitNode, life)
      jobs.start('source', build, use)
    } else if (source instanceof TransformNode) {
      jobs.clear('source')
      jobs.start('source', (life) => borrow(source, this.node, fitNode, life), use)
    } else {
      jobs.start(
        'source',
        (life) =>
          this.files.get(source, life, async (fileLife) =>
            (await import('./modelFile.js')).loadModelFile(source, scene, fileLife),
          ),
        (container, life) => {
          const root = until(life, new TransformNode('model root', scene))
          const copy = until(
            life,
            container.instantiateModelsToScene((name) => name, false, { doNotInstantiate: true }),
          )
          for (const node of copy.rootNodes) node.parent = root
          root.parent = fitNode
          for (const mesh of root.getChildMeshes()) if (!mesh.isAnInstance) shareDraws(mesh as Mesh)
          use(root, life, copy.animationGroups)
        },
      )
    }
  }

  private show(): void {
    const { content, fitNode, jobs } = this
    if (!content) return
    const { root, meshes } = content
    const size = this.values?.size ?? null
    // A model that lies far out in its file cannot be centred by a 32-bit matrix, so it is brought in first.
    for (const mesh of meshes)
      if (mesh.metadata?.farOrigin) mesh.position.fromArray(size === null ? mesh.metadata.farOrigin : [0, 0, 0])
    const { center, longestSide } =
      size === null ? { center: Vector3.Zero(), longestSide: 0 } : measure(meshes, fitNode)
    const fit = size && longestSide > 0 ? size / longestSide : 1
    fitNode.scaling.setAll(fit)
    fitNode.position.copyFrom(center).scaleInPlace(-fit)
    const scale = size === null ? 1 : fit * Math.cbrt(Math.abs(placeIn(fitNode, root).determinant()))
    jobs.start(
      'size',
      () => ({ kind: 'model' as const, root, meshes, scale }),
      (surface, life) => this.context.surfaces.add(jobs.entity, surface, life),
    )
  }

  private play(): void {
    const name = this.values?.animation ?? null
    const animations = this.content?.animations
    if (name === null || !animations) {
      this.jobs.clear('animation')
      return
    }
    this.jobs.start(
      'animation',
      () => {
        const animation = animations.find((each) => each.name === name)
        if (animation) return animation
        if (animations.length === 0)
          throw new FieldError('animation', `is "${name}", but the model has loaded no animations`)
        throw mismatch('animation', `one of ${animations.map((each) => `'${each.name}'`).join(', ')}`, name)
      },
      (animation, life) => {
        animation.start(true)
        onAbort(life, () => animation.stop())
      },
    )
  }
}

function measure(meshes: readonly AbstractMesh[], fitNode: TransformNode): { center: Vector3; longestSide: number } {
  const min = new Vector3().setAll(Number.POSITIVE_INFINITY)
  const max = min.negate()
  const point = new Vector3()
  for (const mesh of meshes) {
    const place = placeIn(fitNode, mesh)
    const positions = mesh.getPositionData(true, true) ?? []
    const copies = mesh.hasThinInstances ? (mesh as Mesh).thinInstanceGetWorldMatrices() : [Matrix.IdentityReadOnly]
    for (const copy of copies.map((each) => each.multiply(place))) {
      for (let i = 0; i < positions.length; i += 3) {
        Vector3.TransformCoordinatesFromFloatsToRef(positions[i], positions[i + 1], positions[i + 2], copy, point)
        min.minimizeInPlace(point)
        max.maximizeInPlace(point)
      }
    }
  }
  const longestSide = Math.max(...max.subtract(min).asArray(), 0)
  return { center: longestSide > 0 ? Vector3.Center(min, max) : Vector3.Zero(), longestSide }
}
