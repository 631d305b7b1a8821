#import { MediumInstance } from "uniforms.ts"

flat varying MediumInstance instance;
