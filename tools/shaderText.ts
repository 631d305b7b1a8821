import { readFileSync } from 'node:fs'
import type { Plugin } from 'vite'

/** Drops the comments and the layout of shader files. Babylon's preprocessor needs directives and declarations on their own lines. */
export function shaderText(): Plugin {
  return {
    name: 'shader-text',
    enforce: 'pre',
    load(id) {
      if (!/\.(glsl|wgsl)\?raw$/.test(id)) return null
      const path = id.slice(0, -'?raw'.length)
      this.addWatchFile(path)
      const lines = readFileSync(path, 'utf8')
        .split('\n')
        .map((line) => line.replace(/\/\/.*/, '').trim())
      const tight = (line: string): string =>
        /^(#|uniform |varying |attribute |layout|var \w+: (texture|sampler)|@)/.test(line)
          ? line
          : line
              .replace(/ ?([,=*/?&|:]) ?/g, '$1')
              .replace(/ ([+-]) (?![+-])/g, '$1')
              .replace(/ \{/g, '{')
      return `export default ${JSON.stringify(`${lines.filter(Boolean).map(tight).join('\n')}\n`)}`
    },
  }
}
