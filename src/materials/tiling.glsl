// Declares the struct once, for the maps that hold one and for the shaders that tile, which are fetched apart.

#import { Tiling } from "tiling/uniforms.ts"
