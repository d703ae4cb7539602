/** The library advises a backend and a precision that a page with WebGPU does not offer. This says where they are. */
export function advisedForPage(message: string, hasGpu: boolean): string {
  if (!hasGpu || !/cpu backend|the precision "double"/.test(message)) return message;
  return message.replace(
    /\.?$/,
    (stop) => ` (the page does not offer that: run the case on the command line, with --backend cpu)${stop}`,
  );
}
