import { densities, hypertextures, materials } from 'mesoscape'
import type { Parts } from 'mesoscape/panel'
import hypertextureSheet from '../../docs/pictures/hypertextures.jpg'
import materialSheet from '../../docs/pictures/materials.jpg'
import terrainSheet from '../../docs/pictures/terrains.jpg'
import { mapValues } from '../page/showroom.js'

const { caves, hills, tower } = densities

/** Each sheet has its presets in alphabetical order, in rows of `columns`. `npm run pictures` renders them. */
const SHELVES = [
  {
    sheet: materialSheet,
    columns: 5,
    presets: mapValues({ ...materials }, (ProceduralMaterial): Parts => ({ ProceduralMaterial, Hypertexture: null })),
  },
  {
    sheet: hypertextureSheet,
    columns: 4,
    presets: mapValues({ ...hypertextures }, (Hypertexture): Parts => ({ Hypertexture })),
  },
  {
    sheet: terrainSheet,
    columns: 3,
    presets: mapValues(
      { caves, hills, tower },
      (make): Parts => ({ IsoTerrain: { density: make({ seed: 7 }), viewDistance: 96 } }),
    ),
  },
]

/** Fills the shelf with a thumbnail for each preset. */
export function fillShelf(choose: (parts: Parts) => void): void {
  const shelf = document.getElementById('shelf') as HTMLElement
  for (const { sheet, columns, presets } of SHELVES) {
    const names = Object.keys(presets).sort()
    const rows = Math.ceil(names.length / columns)
    names.forEach((name, i) => {
      const button = shelf.appendChild(
        Object.assign(document.createElement('button'), { textContent: name, onclick: () => choose(presets[name]) }),
      )
      const [x, y] = [(i % columns) / (columns - 1), Math.floor(i / columns) / (rows - 1 || 1)]
      button.style.background = `url(${sheet}) ${100 * x}% ${100 * y}% / ${100 * columns}% ${100 * rows}%`
    })
  }
}
