/** The code that takes the steps. Either gives the same bits. */
export type Vectors =
  | { readonly code: 'native'; readonly bits: number; readonly compiler: string; readonly fromStep: number }
  | { readonly code: 'webassembly'; readonly bits: number; readonly reason?: string };
