// tools/shaders/plugin.ts provides these modules.

declare module '*.glsl' {
  const id: import('./shaderModule.js').ShaderId
  export default id
}

declare module 'virtual:shader-chunks' {
  export const glsl: import('./shaderModule.js').ShaderChunks
  export const wgsl: import('./shaderModule.js').ShaderChunks
}

declare module 'virtual:shaders/*' {
  const modules: import('./shaderModule.js').ShaderModules
  export default modules
}
