export { levelToTypeScript } from './code.js'
export { mountPanel, type Panel, type PanelOptions, type Parts } from './panel.js'
