// bitECS and Tweakpane have no script-tag builds of their own, so they come along.
export * as bitecs from 'bitecs'
export * from 'mesoscape'
export * from 'mesoscape/panel'
