#import { GlowInstance } from "uniforms.ts"

flat varying GlowInstance instance;
