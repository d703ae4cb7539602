// Node cannot load the package's main file, so the compiler names its ES module.
declare module 'wgsl_reflect/wgsl_reflect.module.js' {
  export * from 'wgsl_reflect';
}
