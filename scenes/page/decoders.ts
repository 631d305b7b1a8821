// Babylon fetches its Draco and meshopt decoders from a CDN by default. Using the copies in its package lets the scenes
// work offline.
import wasmBinaryUrl from '@babylonjs/core/assets/Draco/draco_decoder_gltf.wasm?url'
import wasmUrl from '@babylonjs/core/assets/Draco/draco_wasm_wrapper_gltf.js?url'
import meshoptUrl from '@babylonjs/core/assets/meshopt/meshopt_decoder.js?url'
import { DracoDecoder } from '@babylonjs/core/Meshes/Compression/dracoDecoder.js'
import { MeshoptCompression } from '@babylonjs/core/Meshes/Compression/meshoptCompression.js'

const absolute = (url: string): string => new URL(url, location.href).href

DracoDecoder.DefaultConfiguration = { wasmUrl: absolute(wasmUrl), wasmBinaryUrl: absolute(wasmBinaryUrl) }
MeshoptCompression.Configuration = { decoder: { url: absolute(meshoptUrl) } }
