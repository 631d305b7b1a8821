declare module '*?assemblyscript' {
  const hex: string
  export default hex
}
