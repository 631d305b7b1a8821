/** Gives the systems back, if each comes after all those that it depends on. */
export function inOrder<S extends { readonly name: string; readonly after: readonly string[] }>(systems: S[]): S[] {
  systems.forEach(({ name, after }, place) => {
    const late = after.find((other) => !systems.slice(0, place).some((earlier) => earlier.name === other))
    if (late) throw new Error(`The ${name} system must run after the ${late} system`)
  })
  return systems
}
