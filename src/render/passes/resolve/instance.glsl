#import { ResolveInstance } from "uniforms.ts"

flat varying ResolveInstance instance;
