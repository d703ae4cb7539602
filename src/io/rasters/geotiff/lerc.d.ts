declare module 'lerc' {
  interface Decoded {
    readonly pixels: ArrayBufferView[];
    /** 0 where a pixel has no value. */
    readonly mask?: Uint8Array;
  }
  const Lerc: { decode(blob: ArrayBuffer, options: { returnPixelInterleavedDims: boolean }): Decoded };
  export default Lerc;
}
