// From scripts/worker-script.ts.
declare module 'virtual:native-binding' {
  /** binding.ts as one script, which defines `nativeBinding.bind`. */
  const script: string;
  export default script;
}

declare module 'virtual:native-sources-hash' {
  /** Of sources.ts as one script, so it changes with the compiler. */
  const hash: string;
  export default hash;
}
