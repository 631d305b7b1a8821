#import { CountInstance } from "uniforms.ts"

flat varying CountInstance instance;
