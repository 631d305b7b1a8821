import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vite'
import { source } from './source.config.ts'

export default defineConfig({
  ...source,
  root: fileURLToPath(new URL('../scenes/cave', import.meta.url)),
})
