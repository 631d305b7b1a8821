import type { Color, Vec3 } from '../core/schema.js'
import type { Biome } from '../core/terrain/caverns/options.js'

type Stop = [position: number, red: number, green: number, blue: number, finish?: object]

function stone(values: object, stops: Stop[]): object {
  return {
    ...{ pattern: 'noise', scale: 0.3, noiseAmplitude: 2.2, octaves: 7, frequencyFactor: 2.1, amplitudeFactor: 0.58 },
    ...values,
    colormap: stops.map(([position, red, green, blue, finish]) => ({ position, color: [red, green, blue], ...finish })),
  }
}

/** Positive where a noise is above `level`: in lumps, or for ridged noise in sheets. It is roughly a distance. */
function above(type: 'noise' | 'ridged', frequency: Vec3, level: number, seed: number): object {
  const amplitude = (type === 'noise' ? 0.6 : 0.3) / Math.max(...frequency)
  return {
    type: 'sum',
    of: [
      { type, frequency, amplitude, octaves: 2, seed },
      { type: 'constant', value: -level * amplitude },
    ],
  }
}

function veins(seed: number, level = 0.76): object {
  return {
    type: 'intersection',
    of: [above('ridged', [0.06, 0.08, 0.06], level, seed), above('noise', [0.04, 0.04, 0.04], 0.1, seed + 1)],
  }
}

/** Growth that is too low or too thin for its shadow to be worth a march in each shadow map. */
const LOW = { castsShadows: false }

function air(color: Color, density: number): object {
  return { Fog: { color, density } }
}

/** Halls hung with dripstone, banded with shale and veined with gold. */
export const limestone: Biome = {
  name: 'limestone',
  weight: 1.2,
  shapes: { ledges: 0.7, scallops: 0.3, stalactites: 1.2 },
  rocks: [
    {
      name: 'limestone',
      material: /* @__PURE__ */ stone({ frequency: [0.075, 0.19, 0.075], roughness: 0.62, bump: 0.55 }, [
        [0, 0.56, 0.48, 0.39],
        [0.22, 0.7, 0.64, 0.55],
        [0.38, 0.56, 0.44, 0.33],
        [0.6, 0.38, 0.32, 0.28],
        [1, 0.56, 0.48, 0.39],
      ]),
    },
    {
      name: 'shale',
      where: /* @__PURE__ */ above('noise', [0.008, 0.13, 0.008], 0.26, 11),
      hardness: 0.6,
      material: /* @__PURE__ */ stone({ frequency: [0.05, 0.7, 0.05], roughness: 0.5, bump: 0.3 }, [
        [0, 0.3, 0.29, 0.3],
        [0.5, 0.43, 0.4, 0.38],
        [1, 0.3, 0.29, 0.3],
      ]),
    },
    {
      name: 'gold',
      where: /* @__PURE__ */ veins(12),
      hardness: 2,
      material: /* @__PURE__ */ stone({ frequency: 0.9, octaves: 4, roughness: 0.32, bump: 0.7 }, [
        [0, 1, 0.76, 0.26, { metallic: 0.7 }],
        [0.5, 0.72, 0.5, 0.16, { metallic: 0.5 }],
        [1, 1, 0.76, 0.26, { metallic: 0.7 }],
      ]),
    },
  ],
  props: [
    { shape: 'stone', color: [0.56, 0.49, 0.4], spacing: 0.9, size: [0.1, 0.75], clumping: 0.5 },
    { shape: 'stalactite', color: [0.64, 0.57, 0.48], spacing: 0.9, size: [0.4, 2.2], clumping: 0.6 },
    { shape: 'stalactite', on: 'floor', color: [0.64, 0.57, 0.48], spacing: 1.5, size: [0.3, 1.3], clumping: 0.9 },
  ],
  water: { share: 0.8, color: [0.4, 0.8, 0.9] },
  mood: /* @__PURE__ */ air([0.04, 0.055, 0.075], 0.022),
}

/** Dark domes and chasms, with spars of glowing amethyst. */
export const crystal: Biome = {
  name: 'crystal',
  weight: 0.8,
  shapes: {
    ...{ hall: 0.3, dome: 1, gallery: 0.4, chasm: 0.6, roughness: 1.8, ledges: 0.1, scallops: 0.9, passageHeight: 1.2 },
    ...{ stalactites: 0, columns: 0, flowstone: 0, crystals: 1.3, boulders: 0.3 },
  },
  rocks: [
    {
      name: 'slate',
      hardness: 1.5,
      material: /* @__PURE__ */ stone({ frequency: [0.1, 0.14, 0.1], roughness: 0.4, bump: 0.5 }, [
        [0, 0.27, 0.29, 0.4],
        [0.4, 0.42, 0.44, 0.56],
        [0.7, 0.22, 0.22, 0.32],
        [1, 0.27, 0.29, 0.4],
      ]),
    },
    {
      name: 'amethyst',
      where: /* @__PURE__ */ above('noise', [0.13, 0.13, 0.13], 0.33, 21),
      hardness: 3,
      material: /* @__PURE__ */ stone({ frequency: 0.8, octaves: 3, roughness: 0.2, bump: 0.9 }, [
        [0, 0.36, 0.16, 0.62, { emission: 0.2 }],
        [0.5, 0.66, 0.44, 0.95, { emission: 0.7 }],
        [1, 0.36, 0.16, 0.62, { emission: 0.2 }],
      ]),
    },
  ],
  props: [
    {
      shape: 'crystal',
      on: 'any',
      color: [0.35, 0.65, 1],
      emission: 1,
      spacing: 1.6,
      size: [0.35, 2.6],
      clumping: 0.6,
    },
    {
      shape: 'crystal',
      on: 'any',
      color: [0.72, 0.4, 1],
      emission: 1.2,
      rocks: ['amethyst'],
      spacing: 0.8,
      size: [0.35, 1.5],
    },
    { shape: 'stone', color: [0.33, 0.35, 0.46], spacing: 1.2, size: [0.1, 0.6], clumping: 0.5 },
  ],
  growth: [{ preset: 'crystals', unit: 2, body: { rocks: ['amethyst'], ...LOW } }],
  water: { share: 0.6, color: [0.45, 0.72, 0.95], ripples: 0.15 },
  mood: /* @__PURE__ */ air([0.05, 0.035, 0.11], 0.025),
}

/** Wide, smooth tubes of basalt, with benches along their walls and pools of lava. */
export const lavaTube: Biome = {
  name: 'lavaTube',
  weight: 0.8,
  shapes: {
    ...{ hall: 0.5, dome: 0.2, gallery: 1.2, chasm: 0.6, roughness: 1, ledges: 0.9, scallops: 0, passageWidth: 1.25 },
    ...{ passageHeight: 0.95, stalactites: 0.15, columns: 0.3, flowstone: 0.5, boulders: 1.2 },
  },
  rocks: [
    {
      name: 'basalt',
      hardness: 2,
      material: /* @__PURE__ */ stone({ frequency: 0.2, roughness: 0.55, bump: 0.7 }, [
        [0, 0.32, 0.29, 0.29],
        [0.45, 0.44, 0.4, 0.38],
        [0.7, 0.4, 0.28, 0.23],
        [1, 0.32, 0.29, 0.29],
      ]),
    },
    {
      name: 'magma',
      where: /* @__PURE__ */ veins(31, 0.85),
      hardness: 4,
      material: /* @__PURE__ */ stone({ frequency: 0.5, octaves: 4, noiseAmplitude: 1, roughness: 0.8, bump: 0.6 }, [
        [0.3, 1, 0.75, 0.25, { emission: 2 }],
        [0.45, 1, 0.35, 0.04, { emission: 1.4 }],
        [0.56, 0.5, 0.08, 0.02, { emission: 0.8 }],
        [0.66, 0.16, 0.1, 0.09],
      ]),
    },
  ],
  props: [
    { shape: 'stone', color: [0.38, 0.34, 0.33], spacing: 0.9, size: [0.12, 0.9], clumping: 0.5 },
    { shape: 'stalactite', color: [0.36, 0.31, 0.29], spacing: 0.8, size: [0.25, 0.9], clumping: 0.7 },
  ],
  water: { share: 0.9, kind: 'lava' },
  mood: /* @__PURE__ */ air([0.13, 0.035, 0.012], 0.028),
}

/** Low, rounded chambers full of columns, ferns, glowing mushrooms and still water. */
export const mossyGrotto: Biome = {
  name: 'mossyGrotto',
  shapes: {
    ...{ hall: 1.2, dome: 0.7, gallery: 0.2, chasm: 0.15, roughness: 2.8, ledges: 0.25, scallops: 0.1 },
    ...{ stalactites: 0.5, columns: 1.8, flowstone: 1.5, boulders: 1.2 },
  },
  rocks: [
    {
      name: 'sandstone',
      hardness: 0.7,
      material: /* @__PURE__ */ stone({ frequency: [0.09, 0.16, 0.09], roughness: 0.5, bump: 0.5 }, [
        [0, 0.42, 0.42, 0.35],
        [0.4, 0.55, 0.53, 0.44],
        [0.7, 0.32, 0.35, 0.28],
        [1, 0.42, 0.42, 0.35],
      ]),
    },
    {
      name: 'moss',
      where: /* @__PURE__ */ above('noise', [0.1, 0.1, 0.1], -0.02, 41),
      hardness: 0.3,
      material: /* @__PURE__ */ stone({ frequency: 0.35, amplitudeFactor: 0.7, roughness: 0.95, bump: 0.6 }, [
        [0, 0.25, 0.38, 0.17],
        [0.5, 0.43, 0.54, 0.23],
        [1, 0.25, 0.38, 0.17],
      ]),
    },
  ],
  props: [
    { shape: 'fern', color: [0.4, 0.64, 0.24], rocks: ['moss'], spacing: 1, size: [0.5, 1.4], clumping: 0.25 },
    { shape: 'mushroom', color: [0.3, 0.95, 0.8], emission: 1, spacing: 1, size: [0.2, 1.3], clumping: 0.7 },
    // Glow-worms.
    { shape: 'stalactite', color: [0.4, 0.9, 1], emission: 2.5, spacing: 0.6, size: [0.12, 0.45], clumping: 0.7 },
    { shape: 'fern', on: 'ceiling', color: [0.26, 0.46, 0.2], rocks: ['moss'], size: [0.6, 1.6], clumping: 0.5 },
    { shape: 'stone', color: [0.42, 0.44, 0.35], spacing: 1.6, size: [0.12, 0.6], clumping: 0.5 },
  ],
  growth: [
    { preset: 'moss', unit: 1.6, body: { rocks: ['moss'], slope: [0, 1.9], ...LOW } },
    {
      preset: 'roots',
      unit: 3,
      body: { slope: [2.3, Math.PI], where: /* @__PURE__ */ above('noise', [0.15, 0.15, 0.15], 0.2, 42), ...LOW },
    },
  ],
  water: { share: 1, color: [0.42, 0.84, 0.82], ripples: 0.3 },
  mood: /* @__PURE__ */ air([0.025, 0.075, 0.06], 0.03),
}
