import { dirname, join } from 'node:path/posix'
import { type CheckedFile, checkFile, type Surroundings } from '../../src/gpu/compiler/checkFile.ts'
import { GlslPrinter } from '../../src/gpu/compiler/glslPrinter.ts'
import { parseFile } from '../../src/gpu/compiler/parse.ts'
import type { Printer } from '../../src/gpu/compiler/printer.ts'
import type { Variable } from '../../src/gpu/compiler/tree.ts'
import { WgslPrinter } from '../../src/gpu/compiler/wgslPrinter.ts'
import type { ShaderModule, ShaderModules } from '../../src/gpu/shaderModule.ts'
import { shorten } from './shorten.ts'

/** The text of each shader file, by its path from the project's root. */
export type Sources = Readonly<Record<string, string>>

/** The TypeScript files that the shaders import from. */
export function importedFiles(sources: Sources): string[] {
  const files = Object.entries(sources).flatMap(([file, text]) =>
    [...text.matchAll(/^#import .* from "(.*)"/gm)].map(([, path]) => join(dirname(file), path)),
  )
  return [...new Set(files)]
}

/** Checks all the files and prints them in both languages. Throws a `ShaderError` at the first fault. */
export function compileShaders(
  sources: Sources,
  surroundings: Omit<Surroundings, 'include'>,
  { parse = parseFile, isShortened = false } = {},
): Record<'glsl' | 'wgsl', ShaderModules> {
  const checked = new Map<string, CheckedFile | undefined>()
  function include(file: string): CheckedFile | undefined {
    if (!checked.has(file) && Object.hasOwn(sources, file)) {
      // A file that is still being checked is missing, which stops a cycle of includes.
      checked.set(file, undefined)
      checked.set(file, checkFile(file, parse(file, sources[file]), { ...surroundings, include }))
    }
    return checked.get(file)
  }
  // Printing waits for all the checking, since one file may sample a texture that another declares.
  const files = Object.keys(sources).map((file) => [file, include(file) as CheckedFile] as const)
  if (isShortened) for (const [, each] of files) shorten(each)
  const print = (printerFor: (file: string) => Printer): ShaderModules =>
    Object.fromEntries(files.map(([file, each]) => [idOfShader(file), moduleOf(each, printerFor(file))]))
  return {
    glsl: print(() => new GlslPrinter()),
    wgsl: print((file) => new WgslPrinter(file.endsWith('.vertex.glsl'))),
  }
}

export const idOfShader = (file: string): string => file.replace(/^src\/|\.glsl$/g, '')

function moduleOf(file: CheckedFile, printer: Printer): ShaderModule {
  const namesOf = (storage: Variable['storage']): string[] =>
    file.declarations.flatMap((each) =>
      each.kind === 'global' && each.variable.storage === storage ? each.variable.name : [],
    )
  const parts = {
    includes: file.includes.map(([other, ...define]) => [idOfShader(other), ...define]),
    blocks: [...file.scope.blocks].map(({ name, vectorCount }) => [name, vectorCount]),
    textures: namesOf('texture'),
    attributes: namesOf('attribute'),
    hooks: file.hooks.map((hook) => [hook.signature.name, printer.hook(hook)]),
  }
  return {
    code: printer.file(file),
    ...Object.fromEntries(Object.entries(parts).filter(([, list]) => list.length > 0)),
  }
}
