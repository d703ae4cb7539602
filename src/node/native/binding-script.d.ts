// From scripts/worker-script.ts.
declare module 'virtual:native-binding' {
  /** binding.ts as one script, which defines `nativeBinding.bind`. */
  const script: string;
  export default script;
}
