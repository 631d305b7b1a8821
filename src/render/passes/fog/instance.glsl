#import { MistInstance } from "uniforms.ts"

flat varying MistInstance mist;
// The first texel of this slice in the atlas, and the slice.
flat varying vec3 vTile;
