import type { FolderApi } from 'tweakpane'
import type { Mesoscape } from '../mesoscape.js'
import * as budgets from '../presets/budgets.js'
import type { Stats } from '../stats.js'
import type { Form } from './form.js'

/** Adds controls for the budget's limits, where 0 means no limit, and a live readout of the stats. */
export function addBudgetControls(
  form: Form,
  parent: FolderApi,
  meso: Mesoscape,
  selected: () => number | undefined,
): void {
  const { budget } = meso
  for (const [label, key, unit] of [
    ['million samples', 'samplesPerFrame', 1e6],
    ['target ms', 'targetFrameMs', 1],
  ] as const) {
    const put = (value: number): unknown => Object.assign(budget, { [key]: value * unit || Number.POSITIVE_INFINITY })
    form.bind(parent, label, () => (Number.isFinite(budget[key]) ? budget[key] / unit : 0), put, { min: 0 })
  }
  form.menu(parent, 'preset', ['low', 'medium', 'high'], (name) => Object.assign(budget, { ...budgets }[name]))
  form.bind(
    parent,
    'heat map',
    () => meso.heatMap,
    (heatMap) => Object.assign(meso, { heatMap }),
  )
  const figures = form.place(parent, Object.assign(document.createElement('pre'), { ariaLabel: 'stats' }))
  Object.assign(figures.style, {
    color: '#bbbcc4',
    font: 'inherit',
    lineHeight: '1.6',
    whiteSpace: 'pre-wrap',
    paddingLeft: '4px',
  })
  form.follow(() => {
    if (parent.expanded) figures.textContent = describe(meso, selected())
  })
}

function describe({ stats, scene }: Mesoscape, eid = -1): string {
  const usage = ({ samples, gpuBytes, chunks }: Pick<Stats, 'samples' | 'gpuBytes' | 'chunks'>): string =>
    `${(samples / 1e6).toFixed(2)} M samples, ${(gpuBytes / 2 ** 20).toFixed(1)} MiB, ${chunks} chunks`
  const own = stats.entities.get(eid)
  const lines = [
    `${scene.getEngine().getFps().toFixed(0)} fps, systems ${stats.updateMs.toFixed(1)} ms, ${stats.jobs} jobs`,
    `all: ${usage(stats)}`,
    own && `entity ${eid}: ${usage(own)}`,
    ...(own?.notes ?? []),
    stats.reason,
  ]
  return lines.filter(Boolean).join('\n')
}
