export const FIGURE_FOLDER = 'validation';

/** The schemes that the paper compares. */
export const PAPER_SCHEMES = ['gf', 'fv1', 'fv2'] as const;

export interface Report {
  readonly signal: AbortSignal;
  /** Saves a figure, and returns its address for the page. */
  addFigure(name: string, contents: string | Uint8Array): Promise<string>;
}
