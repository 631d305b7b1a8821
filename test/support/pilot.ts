/** Plays the cave game through a gamepad of its own, and tells what happened. It runs in the page, so it imports nothing. */
export async function pilot() {
  const { scene, meso, canvas } = window.page
  const { terrain, route, player, creature, Miner, miner } = window.game
  const pad = { axes: [0, 0, 0, 0], buttons: [] }
  navigator.getGamepads = () => [pad]
  const log = { biomes: [], blankFrames: 0, framesInRock: 0, hasWaded: false, nearestCreature: 1e9, frames: 0 }
  const [engine, { camera }] = [scene.getEngine(), player]
  // Each frame is the game's longest, however fast this machine is.
  const [SECONDS, WALK, TURN] = [0.25, 5, 2.5]
  engine.getDeltaTime = () => 1000 * SECONDS
  const painter = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true })

  function watch() {
    painter.drawImage(canvas, 0, 0)
    const colors = new Set(new Uint32Array(painter.getImageData(0, 0, canvas.width, canvas.height).data.buffer))
    log.blankFrames += Number(colors.size < 4)
    log.framesInRock += Number(terrain.rockAt(player.position) !== null)
    log.hasWaded ||= meso.waterAt(player.feet.addInPlaceFromFloats(0, 0.1, 0))?.kind === 'water'
    log.nearestCreature = Math.min(log.nearestCreature, creature.position.subtract(player.position).length())
    log.biomes = [...new Set([...log.biomes, terrain.biomeAt(player.position)])]
    log.frames++
  }
  const frame = () => new Promise((resolve) => engine.onEndFrameObservable.addOnce(() => resolve(watch())))
  const turnTo = (angle) => Math.atan2(Math.sin(angle - camera.rotation.y), Math.cos(angle - camera.rotation.y))
  const headingOf = ({ x, z }) => Math.atan2(x, z)

  async function walkTo(point, nearness = 0.5) {
    for (let frames = 0; frames < 40; frames++) {
      const way = point.subtract(player.feet)
      const far = Math.hypot(way.x, way.z)
      if (far < nearness) return pad.axes.fill(0)
      const pace = Math.min(far / WALK / SECONDS, 1)
      pad.axes = [0, -pace, turnTo(headingOf(way)) / TURN / SECONDS, -camera.rotation.x / TURN / SECONDS]
      // A stick within its dead zone does not turn the view, so the walk goes sideways by what is left.
      if (Math.hypot(...pad.axes.slice(2)) < 0.12)
        pad.axes.splice(0, 4, pace * Math.sin(turnTo(headingOf(way))), -pace, 0, 0)
      pad.buttons = [{ pressed: frames > 8 && frames % 2 === 0 }]
      await frame()
    }
    throw new Error(`The player is stuck at ${player.feet}, on the way to ${point}`)
  }

  async function press(button, at) {
    const way = at.subtract(camera.position)
    const pitch = -Math.asin(way.y / way.length())
    pad.axes = [0, 0, ...[turnTo(headingOf(way)), pitch - camera.rotation.x].map((angle) => angle / TURN / SECONDS)]
    await frame()
    pad.axes = [0, 0, 0, 0]
    pad.buttons = Array.from({ length: 8 }, (_, i) => ({ pressed: i === button }))
    await frame()
    pad.buttons = []
  }

  const isMeshed = (point) =>
    terrain.meshes.some((mesh) => mesh.isEnabled() && mesh.getBoundingInfo().boundingBox.intersectsPoint(point))

  function goldInReach() {
    const reach = camera.position.clone().setAll(4)
    const box = { min: camera.position.subtract(reach), max: camera.position.add(reach) }
    return terrain.scatter({ ...box, spacing: 0.7 }).find(({ point, normal }) => {
      const hit = terrain.raycast(camera.position, point.subtract(camera.position), 4.5)
      return hit?.point.equalsWithEpsilon(point, 0.2) && terrain.rockAt(point.subtract(normal.scale(0.2))) === 'gold'
    })?.point
  }

  for (const [i, point] of route.path.entries()) {
    // The game's clock is the pilot's, so on a slow machine it would outrun the workers.
    while (!isMeshed(route.path[Math.min(i + 6, route.path.length - 1)])) await frame()
    await walkTo(point)
    if (player.feet.y < point.y - 1) throw new Error(`The player has fallen to ${player.feet}, below ${point}`)
    const gold = Miner.gold[miner] === 0 && goldInReach()
    if (gold) await press(7, gold)
    if (i === 10) await press(6, route.path[i + 1].add(point).scale(0.5))
    const { pool } = route.rooms.find(({ floor }) => floor.equalsWithEpsilon(point, 0.2)) ?? {}
    if (!pool || log.hasWaded) continue
    await walkTo(pool.center, 0.5 * pool.radius)
    await press(3, point)
    await walkTo(point)
  }
  await frame()
  return { ...log, gold: Miner.gold[miner] }
}
