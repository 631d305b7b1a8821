/**
 * The names that GLSL allows and that WGSL does not: its keywords and reserved words, and the names that Babylon or the
 * printer uses.
 */
export const WGSL_RESERVED: ReadonlySet<string> = new Set(
  `alias const_assert continuing diagnostic enable fn let loop override requires var
  NULL Self abstract alignas alignof as asm_fragment async auto await become catch co_await co_return co_yield
  column_major compile compile_fragment concept const_cast consteval constexpr constinit crate debugger decltype delete
  demote demote_to_helper dynamic_cast explicit export extends fallthrough final finally friend from fxgroup get
  groupshared impl implements import instanceof macro macro_rules match meta mod module move mut mutable new nil noexcept
  nointerpolation non_coherent noncoherent null nullptr of operator package packoffset pass pixelfragment precise premerge
  priv protected pub ref regardless register reinterpret_cast require self set shared snorm static_assert static_cast std
  super target thread_local throw trait try type typeid typename typeof unless unorm unsafe unsized use virtual wgsl where
  with yield
  all any select atan2 inverseSqrt dpdx dpdy f32 i32 u32 internals uniforms vertexInputs vertexOutputs fragmentInputs
  fragmentOutputs`.split(/\s+/),
)
