// Reads CaveLight's probes and rock maps. core/light/layout.ts has their form.

#include "lampTable.glsl"
#import { caveUniforms as cave, LAMP_LINES, STOPS, int ROCK_MAPS_PER_LINE, float FINE_FADE_START, float FINE_FADE_END } from "uniforms.ts"
#import { float PROBES, float CASCADES, float PROBE_LAYERS, float PROBE_LIFT, float LEAST_AIR } from "../../core/light/layout.ts"
#import { float ROCK_MAP, float ROCK_LIFT, float ROCK_LIFT_SLOPE, float ROCK_FADE_START, float ROCK_FADE_END } from "../../core/light/layout.ts"

// The cascades lie one above the other, and the layers one behind the other.
uniform sampler3D caveProbes;
uniform sampler2D rockMaps;

// What `enterCave` has found. The point and its surface's normal are in the terrain's space.
vec3 cavePoint;
vec3 caveOutward;
float caveSky;
float caveSun;
vec3 caveIndirect;

vec3 headingInCave(vec3 heading) {
  vec3 turned = vec3(dot(cave.x.xyz, heading), dot(cave.y.xyz, heading), dot(cave.z.xyz, heading));
  return turned / max(length(turned), 1e-20);
}

vec4 probeLayer(vec3 at, float layer) {
  return textureLod(caveProbes, vec3(at.xy, at.z + layer / PROBE_LAYERS), 0.0);
}

// `outward` is the surface's own normal and `normal` the one that it is shaded by. Both are 0 where there is no surface.
void enterCave(vec3 point, vec3 outward, vec3 normal) {
  vec4 whole = vec4(point, 1.0);
  cavePoint = vec3(dot(cave.x, whole), dot(cave.y, whole), dot(cave.z, whole));
  caveOutward = headingInCave(outward);
  vec3 facing = headingInCave(normal);
  float allRound = max(1.0 - dot(facing, facing), 0.0) / 6.0;
  vec3 ahead = max(facing, 0.0) * facing + allRound;
  vec3 behind = min(facing, 0.0) * facing + allRound;

  // The fine cascade ends at a distance from the viewer, which moves smoothly, or at its own border if it lags.
  vec3 fromViewer = abs(cavePoint - cave.viewer) * cave.cascades[0].probesPerUnit;
  vec3 fromMiddle = abs(cavePoint * cave.cascades[0].probesPerUnit - cave.cascades[0].first - 0.5 * (PROBES - 1.0));
  vec3 away = max(fromViewer, fromMiddle + FINE_FADE_END + 1.0 - 0.5 * PROBES);
  float coarseShare = smoothstep(FINE_FADE_START, FINE_FADE_END, max(away.x, max(away.y, away.z)));

  vec2 skyAndSun = vec2(0.0);
  vec3 bounced = vec3(0.0);
  int level = coarseShare < 1.0 ? 0 : 1;
  do {
    vec3 probe = cavePoint * cave.cascades[level].probesPerUnit - cave.cascades[level].first + PROBE_LIFT * caveOutward;
    vec3 at = (clamp(probe, 0.0, PROBES - 1.0) + vec3(0.5, 0.5 + PROBES * float(level), 0.5)) / (PROBES * vec3(1.0, CASCADES, PROBE_LAYERS));
    vec4 rest = probeLayer(at, 3.0);
    float perAir = 1.0 / max(rest.a, LEAST_AIR);
    vec4 x = perAir * probeLayer(at, 0.0);
    vec4 y = perAir * probeLayer(at, 1.0);
    vec4 z = perAir * probeLayer(at, 2.0);
    vec4 xs = vec2(ahead.x, behind.x).xyxy * x * x;
    vec4 ys = vec2(ahead.y, behind.y).xyxy * y * y;
    vec4 zs = vec2(ahead.z, behind.z).xyxy * z * z;
    vec2 hue = rest.xy / max(rest.a, 1e-4);
    float share = level == 0 ? 1.0 - coarseShare : coarseShare;
    float indirect = dot(xs.zw, x.zw) + dot(ys.zw, y.zw) + dot(zs.zw, z.zw);
    skyAndSun += share * vec2(dot(xs.xy + ys.xy + zs.xy, vec2(1.0)), perAir * rest.z);
    bounced += share * indirect * cave.cascades[level].scale * vec3(hue, max(1.0 - hue.x - hue.y, 0.0));
    level++;
  } while (level < 2 && coarseShare > 0.0);
  caveSky = mix(cave.minAmbient, 1.0, skyAndSun.x);
  caveSun = skyAndSun.y;
  caveIndirect = bounced;
}

// For shading that works in gamma space, as StandardMaterial's, the media's and the fog's does.
void enterCaveInGamma(vec3 point, vec3 outward, vec3 normal) {
  enterCave(point, outward, normal);
  vec4 encoded = pow(vec4(caveIndirect, caveSky) + 1e-12, vec4(1.0 / 2.2));
  caveIndirect = encoded.rgb;
  caveSky = encoded.a;
}

// The share of the light in a column of the lamp table that the rock lets through.
float rockShareOf(int column) {
  vec4 map = lampLine(column, LAMP_LINES.rock);
  vec3 offset = cavePoint - map.xyz;
  offset += (ROCK_LIFT * cave.voxelSize + ROCK_LIFT_SLOPE * length(offset)) * caveOutward;
  vec3 heading = offset / max(dot(abs(offset), vec3(1.0)), 1e-20);
  vec2 folded = heading.y >= 0.0 ? heading.xz : (1.0 - abs(heading.zx)) * (2.0 * step(vec2(0.0), heading.xz) - 1.0);
  vec2 corner = clamp((0.5 * folded + 0.5) * ROCK_MAP, 0.0, ROCK_MAP - 0.001);
  vec2 tile = vec2(uint(column) % uint(ROCK_MAPS_PER_LINE), uint(column) / uint(ROCK_MAPS_PER_LINE));
  vec4 depths = (length(offset) - map.w * texelFetch(rockMaps, ivec2(tile * ROCK_MAP + floor(corner)), 0)) / cave.voxelSize;
  vec4 shares = clamp((ROCK_FADE_END - depths) / (ROCK_FADE_END - ROCK_FADE_START), 0.0, 1.0);
  vec2 rows = mix(shares.xz, shares.yw, fract(corner.x));
  return map.w > 0.0 ? mix(rows.x, rows.y, fract(corner.y)) : 1.0;
}

int stopOf(int light) {
  vec4 four = cave.stops[light >> 2];
  return int(four[light & 3]);
}

// The share of one of the draw's own lights that arrives: of one that has no position, and of one that has.
// A shadow map is sharper than the probes, so they cut a shadowed sun only where it is well out of sight.
float skyShareOfLight(int light) {
  int stop = stopOf(light);
  return stop == STOPS.sky ? caveSky : min(stop == STOPS.sun ? caveSun : 6.0 * caveSun, 1.0);
}

float rockShareOfLight(int light) {
  int stop = stopOf(light);
  return stop >= 0 ? rockShareOf(stop) : 1.0;
}

// What render/lights/lighting.glsl asks for.
vec4 caveAmbientAt(vec3 point, vec3 outward, vec3 normal) {
#ifdef LINEAR_LIGHT
  enterCave(point, outward, normal);
#else
  enterCaveInGamma(point, outward, normal);
#endif
  return vec4(caveIndirect, caveSky);
}

float caveShareOfLight(int light) {
  return stopOf(light) < STOPS.nothing ? skyShareOfLight(light) : rockShareOfLight(light);
}
