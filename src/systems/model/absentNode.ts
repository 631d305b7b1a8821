import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'

/** Keeps the name of a mesh that a level names and the game has not supplied. It shows nothing, and is saved by that name. */
export class AbsentNode extends TransformNode {}
