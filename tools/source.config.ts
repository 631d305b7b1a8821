import { fileURLToPath } from 'node:url'
import type { UserConfig } from 'vite'
import { assemblyScript } from './assemblyScript.ts'

/** What Vite needs in order to read src/: shared by the build, the scenes, the tests and the benchmarks. */
export const source: UserConfig = {
  plugins: [assemblyScript()],
  worker: { format: 'es', plugins: () => [assemblyScript()] },
  resolve: {
    alias: [{ find: /^mesoscape$/, replacement: fileURLToPath(new URL('../src/index.ts', import.meta.url)) }],
  },
}
