/** What `import shader from './shader.glsl'` gives. It names the file in either language's library. */
export type ShaderId = string & { readonly isShaderId: true }

/** One shader file, compiled to one language. */
export interface ShaderModule {
  readonly code: string
  /** Each with the define, if any, that it is included under. */
  readonly includes?: readonly (readonly [id: string, define?: string])[]
  /** The uniform blocks that it reads, which it leaves to the program or the material to declare. */
  readonly blocks?: readonly (readonly [name: string, vectorCount: number])[]
  readonly textures?: readonly string[]
  readonly attributes?: readonly string[]
  /** The code to splice into Babylon's shader at each anchor. */
  readonly hooks?: readonly (readonly [anchor: string, code: string])[]
}

export type ShaderModules = Readonly<Record<string, ShaderModule>>

/** What downloads each chunk of one language, by its name. */
export type ShaderChunks = Readonly<Record<string, () => Promise<{ default: ShaderModules }>>>

/** Shader files joined into the code of one stage. */
export interface LinkedShader {
  readonly code: string
  readonly blocks: readonly string[]
  readonly textures: readonly string[]
  readonly attributes: readonly string[]
  readonly hooks: ReadonlyMap<string, string>
}

/**
 * Joins files, each after those that it includes. The text is the same whatever the defines: conditional includes are
 * left to Babylon's preprocessor, and include guards keep two plugins of one material from defining anything twice.
 * `declareBlock` gives the declaration of a uniform block, unless the material has it already.
 */
export function link(
  modules: ShaderModules,
  entries: readonly ShaderId[],
  declareBlock?: (name: string, vectorCount: number) => string,
): LinkedShader {
  const reached = new Set<ShaderModule>()
  const guarded = (name: string, code: string): string => {
    const guard = `MESOSCAPE_${name.replace(/\W/g, '_')}`
    return `#ifndef ${guard}\n#define ${guard}\n${code}#endif\n`
  }
  /** `present` has the files that are certain to come before this one. */
  function textOf(id: string, present: Set<string>): string {
    if (present.has(id) || !modules[id]) return ''
    const { includes = [], blocks = [], code } = modules[id]
    present.add(id)
    reached.add(modules[id])
    const included = includes.map(([other, define]) =>
      define ? `#ifdef ${define}\n${textOf(other, new Set(present))}#endif\n` : textOf(other, present),
    )
    const declared = declareBlock ? blocks.map(([name, count]) => guarded(name, declareBlock(name, count))) : []
    return included.join('') + declared.join('') + guarded(id, code)
  }
  const present = new Set<string>()
  const code = entries.map((id) => textOf(id, present)).join('')
  const all = [...reached]
  return {
    code,
    blocks: all.flatMap(({ blocks = [] }) => blocks.map(([name]) => name)),
    textures: all.flatMap(({ textures = [] }) => textures),
    attributes: all.flatMap(({ attributes = [] }) => attributes),
    hooks: new Map(all.flatMap(({ hooks = [] }) => hooks)),
  }
}
