// Every place where Mesoscape patches the text of Babylon's shaders. A shader file supplies the code, as a function with
// the anchor's name under `#pragma hook`.

export interface Anchor {
  readonly stage: 'vertex' | 'fragment'
  /** One of Babylon's injection points; or a pattern that matches its code in both languages. */
  readonly at: string | RegExp
  /** What a pattern's match becomes. Babylon ends it with a new line, so it must not stop within a declaration. */
  replace?(code: string): string
}

const point = (stage: Anchor['stage'], name: string): Anchor => ({ stage, at: `CUSTOM_${stage.toUpperCase()}_${name}` })
const before = (at: RegExp): Anchor => ({ stage: 'fragment', at, replace: (code) => `${code}\n$0` })
/** The pattern's two groups are what comes before and after the expression. */
const expression = (at: RegExp): Anchor => ({ stage: 'fragment', at, replace: (code) => `$1${code}$2` })

export const ANCHORS = {
  vertexDefinitions: point('vertex', 'DEFINITIONS'),
  updatePosition: point('vertex', 'UPDATE_POSITION'),
  vertexEnd: point('vertex', 'MAIN_END'),
  fragmentDefinitions: point('fragment', 'DEFINITIONS'),
  beforeLights: point('fragment', 'BEFORE_LIGHTS'),
  beforeFog: point('fragment', 'BEFORE_FOG'),
  beforeFragColor: point('fragment', 'BEFORE_FRAGCOLOR'),

  // PBR only.
  updateMetallicRoughness: point('fragment', 'UPDATE_METALLICROUGHNESS'),
  beforeColorComposition: point('fragment', 'BEFORE_FINALCOLORCOMPOSITION'),

  // StandardMaterial only.
  specularColor: expression(/(=)(?:uniforms\.)?vSpecularColor(\.(?:a|rgb);)/),

  /** Babylon's fog function comes before the usual place for definitions. */
  fogDefinitions: before(/(?:float|fn) CalcFogFactor\(/),
  fogDistance: expression(/()length\((?:fragmentInputs\.)?vFogDistance\)(;)/),
  beforePbrFogMix: before(/fog=toLinearSpace\(fog\);/),

  // Particles; and the first, OpenPBRMaterial too.
  afterFogFactor: { stage: 'fragment', at: /=CalcFogFactor\(\);/, replace: (code) => `$0\n${code}` },
  mixedFogColor: expression(/(mix\()(?:uniforms\.)?vFogColor(,)/),

  isClipped: expression(/(if *\()(?:fragmentInputs\.)?fClipDistance\d*> *0\.0(\))/),
  prepassViewZ: expression(/(\()(?:fragmentInputs\.)?vViewPos\.z(,0[^;]*;)/),
  prepassDepth: expression(/(vec4f?\()(?:gl_FragCoord|fragmentInputs\.position)\.z([^;]*;)/),
  /** The depth that order-independent transparency peels by. */
  peeledDepth: expression(/(fragDepth(?:: f32)?=)(?:gl_FragCoord|fragmentInputs\.position)\.z([^;]*;)/),
} satisfies Record<string, Anchor>

export type AnchorName = keyof typeof ANCHORS

/** The key that Babylon's material plugins know an anchor by. */
export function keyOfAnchor({ at }: Anchor): string {
  return typeof at === 'string' ? at : `!${at.source}`
}

export function hasAnchor(shaderText: string, { at }: Anchor): boolean {
  return typeof at === 'string' ? shaderText.includes(`#define ${at}`) : shaderText.search(at) >= 0
}
