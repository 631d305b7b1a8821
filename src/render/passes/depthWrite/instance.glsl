#import { DepthInstance } from "uniforms.ts"

flat varying DepthInstance instance;
