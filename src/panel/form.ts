import type { BindingParams, BladeApi, FolderApi } from 'tweakpane'
import { messageOf } from '../core/files/download.js'
import type { Survey } from '../core/volume/survey.js'

/** A value somewhere in a component. */
export interface Slot<T = unknown> {
  readonly path: string
  get(): T
  set(value: T): void
}

export function slotIn<T>(parent: Slot, key: string | number | (() => number)): Slot<T> {
  const current = (): string | number => (typeof key === 'function' ? key() : key)
  return {
    path: `${parent.path}.${typeof key === 'function' ? 'chosen' : key}`,
    get: () => Object(parent.get())[current()],
    set(value) {
      const whole = parent.get()
      parent.set(
        Array.isArray(whole) ? whole.with(current() as number, value) : { ...(whole as object), [current()]: value },
      )
    },
  }
}

/** Controls that follow their values, and that are built anew when the values change shape. */
export class Form {
  /** The statistics of the selected entity's volume, if it has a volume. */
  survey: () => Survey | undefined = () => undefined
  private readonly root: FolderApi
  private readonly fill: (root: FolderApi) => void
  private readonly report: (message: string) => void
  private readonly expanded = new Map<string, boolean>()
  private watched: (() => boolean)[] = [() => true]
  private updaters: (() => void)[] = []
  private isRefreshing = false

  constructor(root: FolderApi, fill: (root: FolderApi) => void, report: (message: string) => void) {
    this.root = root
    this.fill = fill
    this.report = report
  }

  refresh(): void {
    this.isRefreshing = true
    try {
      if (this.watched.some((hasChanged) => hasChanged())) {
        for (const child of [...this.root.children]) child.dispose()
        this.watched = []
        this.updaters = []
        this.fill(this.root)
      }
      for (const follow of this.updaters) follow()
    } finally {
      this.isRefreshing = false
    }
  }

  /** Returns `read()`, and rebuilds the form at any later refresh at which the result differs. */
  watch<T>(read: () => T): T {
    const seen = read()
    this.watched.push(() => read() !== seen)
    return seen
  }

  follow(update: () => void): void {
    this.updaters.push(update)
  }

  /** Runs what the user has asked for, and shows any error. */
  act(action: () => unknown): void {
    // Refreshing a Tweakpane binding calls its setter, which must not count as an edit by the user.
    if (this.isRefreshing) return
    try {
      action()
      this.report('')
    } catch (error) {
      this.report(messageOf(error))
    }
    queueMicrotask(() => this.refresh())
  }

  bind<T>(
    parent: FolderApi,
    label: string,
    get: () => T,
    put: (value: T) => void,
    params: BindingParams = {},
  ): BladeApi {
    const target = Object.defineProperty({ value: get() }, 'value', {
      get,
      set: (value: T) => this.act(() => put(value)),
    })
    const binding = parent.addBinding(target, 'value', { label, ...params })
    // Refreshing would overwrite what is being typed.
    this.follow(() => binding.element.querySelector('input[type=text]:focus') || binding.refresh())
    return binding
  }

  /** A drop-down list of actions. */
  menu(parent: FolderApi, label: string, names: readonly string[], choose: (name: string) => void): void {
    this.bind(
      parent,
      label,
      () => '',
      (name) => name && choose(name),
      { options: ['', ...names].map((value) => ({ text: value || '…', value })) },
    )
  }

  button(parent: FolderApi, title: string, action: () => unknown): void {
    parent.addButton({ title }).on('click', () => this.act(action))
  }

  folder(parent: FolderApi, title: string, path: string, isOpen = false): FolderApi {
    const folder = parent.addFolder({ title, expanded: this.expanded.get(path) ?? isOpen })
    folder.on('fold', ({ expanded }) => this.expanded.set(path, expanded))
    return folder
  }

  /** Puts an element of our own among the controls. */
  place<E extends HTMLElement>(parent: FolderApi, element: E): E {
    Object.assign(element.style, {
      display: 'block',
      boxSizing: 'border-box',
      width: 'calc(100% - 8px)',
      margin: '0 4px',
    })
    parent.addBlade({ view: 'separator' }).element.replaceChildren(element)
    return element
  }
}
