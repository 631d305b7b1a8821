import { fileURLToPath } from 'node:url'
import type { UserConfig } from 'vite'
import { assemblyScript } from './assemblyScript.ts'
import { shaders } from './shaders/plugin.ts'

/** What Vite needs in order to read src/: shared by the build, the scenes, the tests and the benchmarks. */
export const source: UserConfig = {
  plugins: [assemblyScript(), shaders()],
  worker: {
    rolldownOptions: { checks: { bundlerTimings: false } },
    format: 'es',
    plugins: () => [assemblyScript({ isForWorker: true })],
  },
  resolve: {
    alias: [
      {
        find: /^mesoscape(\/core|\/panel)?$/,
        replacement: `${fileURLToPath(new URL('../src', import.meta.url))}$1/index.ts`,
      },
    ],
  },
}
