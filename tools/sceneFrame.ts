import { basename, dirname } from 'node:path'
import type { Plugin } from 'vite'

const SCENES = ['Cave', 'Materials', 'Hypertextures', 'Volumes', 'Studio', 'Benchmark']

const NAV = `<nav>${SCENES.map((name) => `<a href="../${name.toLowerCase()}/">${name}</a>`).join('')}</nav>`

const STATUS = `<div id="loading"><h1>Mesoscape</h1><progress value="0"></progress></div>
<p id="notice" role="status"></p>`

/** Gives each scene's page its head and its `main.ts`, and fills in the comments "nav" and "status". */
export function sceneFrame(): Plugin {
  const headOf = (scene: string): string => `<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/page/page.css">
<script type="module" src="/${scene}/main.ts"></script>`
  return {
    name: 'scene-frame',
    // Vite looks for dependencies in the pages as they are on disk, which have no script yet.
    config: () => ({ optimizeDeps: { entries: ['*/main.ts'] } }),
    transformIndexHtml: {
      order: 'pre',
      handler: (html, { filename }) =>
        html
          .replace('<head>', headOf(basename(dirname(filename))))
          .replace('<!-- nav -->', NAV)
          .replace('<!-- status -->', STATUS),
    },
  }
}
