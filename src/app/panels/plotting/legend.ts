import { element } from '../../dom.js';
import { THEME } from '../../theme.js';

export function legendEntries(schemes: readonly string[]): HTMLElement[] {
  return schemes.map((scheme, n) => {
    const swatch = element('i');
    swatch.style.background = THEME.series[n];
    return element('span', {}, swatch, scheme);
  });
}
