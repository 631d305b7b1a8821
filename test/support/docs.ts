import { readdirSync, readFileSync } from 'node:fs'
import { schemas } from '../../src/components/index.ts'

export function blocksOf(path, language) {
  return [...readFileSync(path, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n([\\s\\S]*?)^\`\`\``, 'gm'))].map(
    ([, code]) => code,
  )
}

/** The docs' TypeScript examples as whole modules, by file name. The tutorial's are one program, and are left out. */
export function docExamples() {
  const head = `import { addComponent, addEntity, set } from 'bitecs'
import { given } from './examples.js'
const { scene, world, camera, meso, finish, ${Object.keys(schemas)} } = given()`
  return readdirSync('docs')
    .filter((name) => name.endsWith('.md') && name !== 'tutorial.md')
    .flatMap((name) =>
      blocksOf(`docs/${name}`, 'ts').map((code, i) => [
        `${name.slice(0, -3)}-${i + 1}.ts`,
        `${head}\n${code}\nawait finish()\n`,
      ]),
    )
}
