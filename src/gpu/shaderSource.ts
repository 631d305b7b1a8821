import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'

/** The same code in both languages. */
export interface ShaderSource {
  readonly glsl: string
  readonly wgsl: string
}

const files = import.meta.glob<string>('../**/shaders/*.{glsl,wgsl}', { query: '?raw', import: 'default', eager: true })
const byName = new Map(Object.entries(files).map(([path, code]) => [path.slice(path.lastIndexOf('/') + 1), code]))

/** Joins shader files, named without their extension, in the order given. */
export function shaderSource(...names: string[]): ShaderSource {
  const join = (extension: string): string => names.map((name) => byName.get(`${name}.${extension}`)).join('\n')
  return { glsl: join('glsl'), wgsl: join('wgsl') }
}

export function inLanguage<T>(language: ShaderLanguage | undefined, forms: { readonly glsl: T; readonly wgsl: T }): T {
  return language === ShaderLanguage.WGSL ? forms.wgsl : forms.glsl
}
