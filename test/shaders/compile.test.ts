import { build } from 'vite'
import { describe, expect, test } from 'vitest'
import { InstanceTable } from '../../src/gpu/instanceTable.ts'
import { link } from '../../src/gpu/shaderModule.ts'
import { UniformBlock, uniformStruct } from '../../src/gpu/uniformBlock.ts'
import { compileShaders } from '../../tools/shaders/compile.ts'
import { shaders } from '../../tools/shaders/plugin.ts'

const Lamp = uniformStruct('Lamp', { color: 'vec3', range: 'float', isOn: 'bool' })
const sceneUniforms = new UniformBlock('scene', { gain: 'float', lamps: [Lamp, 3], tint: 'vec3', count: 'int' })
const lampTable = new InstanceTable('lamps', Lamp)
const EXPORTS = { sceneUniforms, lampTable, Lamp, SIZE: 8, MODES: ['near', 'far'] }

const compile = (sources) =>
  compileShaders(sources, {
    anchors: ['beforeLights'],
    exportsOf: (file) => (file === 'values.ts' ? EXPORTS : undefined),
  })

const HEAD = `#import { sceneUniforms as scene, Lamp, float SIZE, MODES } from "values.ts"
uniform sampler2D table;
float costly(float x) { return x; }`

/** The WGSL of some statements, which start on line 5 of their file. */
function wgslOf(statements) {
  const text = `${HEAD}\nvoid run(float x, vec3 v, int i) {\n${statements}\n}`
  return /fn run\(.*?\)\{(.*)\}\n$/s.exec(compile({ 'a.glsl': text }).wgsl.a.code)[1]
}

describe('the WGSL of', () => {
  test.each([
    ['a variable that stays is a let', 'float a = x; float b = a; b++;', 'let a=x;var b=a;b+=1.0;'],
    ['a parameter that is assigned to is a copy', 'x *= 2.0;', 'var x=x_in;x*=2.0;'],
    ['a cheap ternary is a select', 'float a = x > 0.0 ? x : 1.0;', 'let a=select(1.0,x,(x>0.0));'],
    [
      'a ternary that guards a texture read is a branch',
      'vec4 a = x > 0.0 ? vec4(x) : texelFetch(table, ivec2(i), 0);',
      'var a:vec4f;if(x>0.0){a=vec4f(x);}else{a=textureLoad(table,vec2i(i),0);}',
    ],
    [
      'a ternary that guards a call is a branch, nested ones too',
      'float a = 1.0; a *= i == 0 ? 2.0 : (i == 1 ? costly(x) : 3.0);',
      'var a=1.0;if(i==0){a*=2.0;}else{if(i==1){a*=costly(x);}else{a*=3.0;}}',
    ],
    ['a scalar among vectors is widened', 'vec3 a = clamp(v, 0.0, x);', 'let a=clamp(v,vec3f(0.0),vec3f(x));'],
    ["a constructor's parts are converted", 'vec2 a = vec2(i, x);', 'let a=vec2f(f32(i),x);'],
    ['a shift takes an unsigned count', 'int a = i >> 1 & 3;', 'let a=(i>>u32(1))&3;'],
    ['mixed logic has brackets', 'bool a = i < 1 || i > 2 && x < 0.0;', 'let a=(i<1)||((i>2)&&(x<0.0));'],
    ['arithmetic keeps its order', 'float a = x - (x - -x) / (x * x);', 'let a=x-(x- -x)/(x*x);'],
    ['vectors are compared whole', 'bool a = v == v.zyx;', 'let a=all(v==v.zyx);'],
    [
      'a swizzle is assigned by parts',
      'vec3 a = v; a.zx += x;',
      'var a=v;{let parts_=vec2f(x);a.z+=parts_[0];a.x+=parts_[1];}',
    ],
    ['do-while tests at its end', 'do { continue; } while (i < 2);', 'loop{{continue;}continuing{break if !(i<2);}}'],
    ['a reserved word is renamed', 'float target = x; float b = target;', 'let target_=x;let b=target_;'],
    ['mod is floored', 'vec3 a = 2.0 * mod(v, x + 1.0);', 'let a=2.0*(v-(x+1.0)*floor(v/(x+1.0)));'],
    ['a matrix may be made of numbers', 'mat2 a = mat2(x, 0.0, 1.0, x);', 'let a=mat2x2f(x,0.0,1.0,x);'],
    [
      'a list of variables is declared one by one',
      'const int a = 1, b = a; int c; --c;',
      'let a=1;let b=a;var c:i32;c-=1;',
    ],
    ['imported numbers are written in', 'float a = SIZE; int b = MODES.far;', 'let a=8.0;let b=1;'],
  ])('%s', (_, glsl, wgsl) => expect(wgslOf(glsl)).toBe(wgsl))

  test('a texture has a sampler only if some file filters it', () => {
    const reader = '#include "a.glsl"\nvec4 read() { return textureLod(filtered, vec2(0.0), 0.0); }'
    const { code } = compile({ 'a.glsl': 'uniform sampler2D filtered;\nuniform sampler2D fetched;', 'b.glsl': reader })
      .wgsl.a
    expect(code.match(/\w+Sampler/g)).toEqual(['filteredSampler'])
  })
})

test('a shader reads each field of a uniform block where TypeScript has packed it', () => {
  const lamps = [0, 1, 2].map((i) => ({
    color: [10 * i + 11, 10 * i + 12, 10 * i + 13],
    range: 10 * i + 14,
    isOn: i === 1,
  }))
  const floats = sceneUniforms.pack({ gain: 1, tint: [2, 3, 4], count: 5, lamps })
  const vectors = Array.from({ length: sceneUniforms.vectorCount }, (_, i) => {
    const [x, y, z, w] = floats.subarray(4 * i)
    return { x, y, z, w, xyz: [x, y, z], yzw: [y, z, w] }
  })
  const read = (type, path) => {
    const { code } = compile({ 'a.glsl': `${HEAD}\n${type} read(int i) { return scene.${path}; }` }).glsl.a
    return new Function('u_scene', 'int', 'Lamp', 'i', /read\(int i\)\{(.*)\}/.exec(code)[1])(
      vectors,
      Math.trunc,
      Array,
      2,
    )
  }
  expect([read('float', 'gain'), read('vec3', 'tint'), read('int', 'count')]).toEqual([1, [2, 3, 4], 5])
  expect([read('bool', 'lamps[1].isOn'), read('float', 'lamps[i].range')]).toEqual([true, 34])
  expect(read('Lamp', 'lamps[i - 2]')).toEqual([[11, 12, 13], 14, false])
  expect(() => sceneUniforms.pack({ gain: 1, tint: [2, 3, 4], count: 5, lamps: [...lamps, ...lamps] })).toThrow(
    'holds 3 items, got 6',
  )
})

test('a shader reads each field of an instance table where TypeScript writes it', () => {
  const { stride, offsets, rowsPerLine } = lampTable
  const floats = new Float32Array(100 * stride)
  floats.set([1, 2, 3], 70 * stride + offsets.color)
  floats.set([4], 70 * stride + offsets.range)
  floats.set([1], 70 * stride + offsets.isOn)
  const texelFetch = (_table, [column, line]) => {
    const [x, y, z, w] = floats.subarray(line * rowsPerLine * stride + 4 * column)
    return { x, y, z, w, xyz: [x, y, z] }
  }
  const source = `#import { lampTable as lamps, Lamp } from "values.ts"\nLamp read(int i) { return lamps[i]; }`
  const { code } = compile({ 'a.glsl': source }).glsl.a
  const read = new Function('texelFetch', 't_lamps', 'ivec2', 'Lamp', 'i', /read\(int i\)\{(.*)\}/.exec(code)[1])
  expect(read(texelFetch, null, (...parts) => parts.map(Math.trunc), Array, 70)).toEqual([[1, 2, 3], 4, true])
})

test('linked files come once, after what they include, and conditional ones under their define', () => {
  const { glsl } = compile({
    'base.glsl': 'float base;',
    'extra.glsl': '#include "base.glsl"\nfloat extra;',
    'main.glsl': '#include "base.glsl"\n#ifdef EXTRA\n#include "extra.glsl"\n#endif\nfloat last;',
  })
  const lines = link(glsl, ['base', 'main']).code.match(/^(float.*|#ifdef.*)/gm)
  expect(lines).toEqual(['float base;', '#ifdef EXTRA', 'float extra;', 'float last;'])
})

describe('the build names the file and the line of', () => {
  test.each([
    ['a syntax error', 'float a = ;', 'syntax error'],
    ['a misspelt variable', 'float a = y;', '"y" is not declared'],
    ['a misspelt function', 'float a = lenght(v);', 'lenght(vec3) is not declared'],
    ['a misspelt uniform', 'float a = scene.gian;', '"scene" has no "gian"'],
    ['an item beyond an array', 'float a = scene.lamps[3].range;', '"scene" has no such item'],
    ['a misspelt member of an enumeration', 'int a = MODES.fra;', 'MODES has no "fra", only near, far'],
    ['mixed types', 'float a = x * i;', 'float * int is not supported'],
    ['a wrong argument', 'costly(v);', 'costly takes (float), got (vec3)'],
    ['a switch', 'switch (i) { case 0: break; }', 'switch statement is not supported'],
    ['an array', 'float a[2];', 'arrays are supported only in uniform blocks'],
    ['an assignment within an expression', 'float a = (x = 1.0);', 'assignment is not supported within an expression'],
    ['an increment within an expression', 'int a = i++;', 'this operator is not supported on int here'],
    [
      'a costly ternary within an expression',
      'float a = 1.0 + (i > 0 ? exp(x) : x);',
      'a ternary that guards costly work',
    ],
    ['a write to a uniform', 'scene.gain = 1.0;', 'this cannot be assigned to'],
    ['a variable that hides another', '{ float x = 1.0; }', '"x" is already declared'],
    ['a macro', '#define A 1', '"#define A 1" is not supported'],
    ['an open conditional', '#ifdef A', '"#ifdef A" has no #endif'],
  ])('%s', (_, glsl, problem) => expect(() => wgslOf(glsl)).toThrow(`a.glsl:5: ${problem}`))

  test.each([
    ['a misspelt include', '#include "nosie.glsl"', 'there is no shader "nosie.glsl"'],
    ['a cycle of includes', '#include "a.glsl"', 'there is no shader "a.glsl", or it includes this one'],
    ['a misspelt import', '#import { float SIEZ } from "values.ts"', '"SIEZ" is not exported there'],
    ['a loose uniform', 'uniform vec4 loose;', 'only a texture is declared as a uniform'],
    ['an out parameter', 'void f(out float a) {}', "only a hook's parameters take qualifiers"],
    ['an overload', 'void f(int a); void f(float a) {}', '"f" is already declared otherwise'],
    ['a misspelt hook', 'void beforeLihgts() {}', 'there is no anchor "beforeLihgts"', '#pragma hook'],
  ])('%s', (_, glsl, problem, first = '// A comment.') =>
    expect(() => compile({ 'a.glsl': `${first}\n${glsl}\n` })).toThrow(`a.glsl:2: ${problem}`),
  )
})

test('a misspelt shader in TypeScript fails the build', async () => {
  const entry = {
    name: 'entry',
    resolveId: (id) => (id.endsWith('entry.js') ? `${process.cwd()}/src/entry.js` : null),
    load: (id) => (id.endsWith('entry.js') ? "export { default } from './gpu/shaders/nosie.glsl'" : null),
  }
  const lib = { entry: 'entry.js', formats: ['es'] }
  const building = build({
    configFile: false,
    logLevel: 'silent',
    plugins: [entry, shaders()],
    build: { write: false, lib },
  })
  await expect(building).rejects.toThrow(/nosie\.glsl.*src\/entry\.js/s)
})
