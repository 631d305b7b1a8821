const SUITES = {
  meshing: () => import('./suites/meshing.ts'),
  terrain: () => import('./suites/terrain.ts'),
  scenery: () => import('./suites/scenery.ts'),
  growth: () => import('./suites/growth.ts'),
  materials: () => import('./suites/materials.ts'),
  volumeBuild: () => import('./suites/volumeBuild.ts'),
  series: () => import('./suites/series.ts'),
  budget: () => import('./suites/budget.ts'),
  cave: () => import('./suites/cave.ts'),
  game: () => import('./suites/game.ts'),
  crowd: () => import('./suites/crowd.ts'),
  lights: () => import('./suites/lights.ts'),
  volume: () => import('./suites/volume.ts'),
  hypertexture: () => import('./suites/hypertexture.ts'),
  looks: () => import('./suites/looks.ts'),
}

export const SUITE_NAMES = Object.keys(SUITES)

/** Runs the named suites, or all of them, and prints a line for each figure. */
export async function runSuites({ names = [], backEnd }, print) {
  const unknown = names.find((name) => !(name in SUITES))
  if (unknown) throw new Error(`There is no suite "${unknown}"; they are ${Object.keys(SUITES).join(', ')}`)
  const gl = document.createElement('canvas').getContext('webgl2')
  const renderer = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER)
  await print(`${backEnd}; ${renderer}; ${navigator.hardwareConcurrency} cores`)
  for (const name of names.length > 0 ? names : Object.keys(SUITES)) {
    await print(`\n${name}`)
    for await (const line of (await SUITES[name]()).default({ backEnd })) await print(`  ${line}`)
  }
}
