// The depth, as a share of the tile's range.
varying float vShare;
flat varying vec4 vTile;
flat varying float vIsMirrored;
