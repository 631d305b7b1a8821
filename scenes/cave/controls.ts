const KEYS = { mine: 'KeyE', torch: 'KeyT', back: 'KeyR', jump: 'Space' }
export type Action = keyof typeof KEYS
/** In the standard layout: the right and left triggers, Y and A. */
const PAD_BUTTONS: Record<Action, number> = { mine: 7, torch: 6, back: 3, jump: 0 }
const [RADIANS_PER_PIXEL, RADIANS_PER_SECOND, DEAD_ZONE] = [0.003, 2.5, 0.12]
/** How far a thumb moves for full speed, in pixels. */
const THUMB_REACH = 50

/** What the player has asked for in one frame. */
export interface Input {
  /** To the right and ahead, each from -1 to 1. */
  readonly move: number[]
  /** Radians to the right and down. */
  readonly turn: number[]
  readonly actions: ReadonlySet<Action>
}

/** Listens to the keyboard, the mouse, touches and gamepads. Call what it returns once a frame. */
export function listen(canvas: HTMLCanvasElement): (seconds: number) => Input {
  const held = new Set<string>()
  let [turn, actions] = [[0, 0], new Set<Action>()]
  let thumb: { id: number; from: number[]; move: number[] } | undefined
  let pressed: Action[] = []
  const lastPlaces = new Map<number, number[]>()

  window.addEventListener('keydown', ({ code, target, repeat }) => {
    if (target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement) return
    held.add(code)
    for (const [action, key] of Object.entries(KEYS)) if (key === code && !repeat) actions.add(action as Action)
  })
  window.addEventListener('keyup', ({ code }) => held.delete(code))
  window.addEventListener('blur', () => held.clear())
  for (const button of document.querySelectorAll<HTMLElement>('[data-action]'))
    button.addEventListener('pointerdown', () => actions.add(button.dataset.action as Action))

  // A thumb on the left half walks. Any other drag, or a locked mouse, turns the view.
  canvas.addEventListener('pointerdown', ({ pointerType, pointerId, clientX, clientY, button }) => {
    if (document.pointerLockElement) actions.add(button === 0 ? 'mine' : 'torch')
    else if (pointerType === 'touch' && clientX < canvas.clientWidth / 2)
      thumb = { id: pointerId, from: [clientX, clientY], move: [0, 0] }
    else lastPlaces.set(pointerId, [clientX, clientY])
    if (pointerType === 'mouse') canvas.requestPointerLock?.()?.catch(() => {})
  })
  window.addEventListener('pointermove', ({ pointerId, clientX, clientY, movementX, movementY }) => {
    const last = lastPlaces.get(pointerId)
    if (thumb?.id === pointerId)
      thumb.move = [clientX - thumb.from[0], thumb.from[1] - clientY].map((by) => by / THUMB_REACH)
    const pixels = document.pointerLockElement ? [movementX, movementY] : last && [clientX - last[0], clientY - last[1]]
    if (pixels) turn = turn.map((angle, axis) => angle + RADIANS_PER_PIXEL * pixels[axis])
    if (last) lastPlaces.set(pointerId, [clientX, clientY])
  })
  for (const type of ['pointerup', 'pointercancel'] as const) {
    window.addEventListener(type, ({ pointerId }) => {
      lastPlaces.delete(pointerId)
      if (thumb?.id === pointerId) thumb = undefined
    })
  }

  return (seconds) => {
    const pad = navigator.getGamepads?.().find(Boolean)
    const stick = (first: number): number[] => {
      const [x = 0, y = 0] = pad?.axes.slice(first) ?? []
      return Math.hypot(x, y) > DEAD_ZONE ? [x, y] : [0, 0]
    }
    const down = (Object.keys(PAD_BUTTONS) as Action[]).filter((action) => pad?.buttons[PAD_BUTTONS[action]]?.pressed)
    for (const action of down) if (!pressed.includes(action)) actions.add(action)
    pressed = down
    const key = (...codes: string[]): number => Number(codes.some((code) => held.has(code)))
    const [right, ahead] = thumb?.move ?? [stick(0)[0], -stick(0)[1]]
    const input = {
      move: [
        right + key('KeyD', 'ArrowRight') - key('KeyA', 'ArrowLeft'),
        ahead + key('KeyW', 'ArrowUp') - key('KeyS', 'ArrowDown'),
      ],
      turn: turn.map((angle, axis) => angle + RADIANS_PER_SECOND * seconds * stick(2)[axis]),
      actions,
    }
    turn = [0, 0]
    actions = new Set()
    return input
  }
}
