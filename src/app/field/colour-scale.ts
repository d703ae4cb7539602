import {
  colourRange,
  defaultColourMap,
  hasBothSigns,
  rangeOf,
  type Range,
} from '../../io/pictures/colour-maps.js';
import { logColourRange, logLabel } from '../../io/pictures/log-scale.js';
import { depthBehind } from '../../io/pictures/terrain.js';
import type { Problem } from '../../model/problem.js';
import type { ColourScale } from '../stage/colour-bar.js';
import type { ViewState } from '../view-state.js';
import type { ViewField } from './view-fields.js';

/** What the view leaves open follows from `ranges`, the field's extremes under each compared scheme. */
export function scaleFor(
  field: ViewField,
  ranges: readonly Range[],
  view: ViewState,
  problem: Problem,
): ColourScale {
  const { isLog } = view;
  const extremes = rangeOf(ranges.flat());
  const signed = field.signed ?? hasBothSigns(extremes);
  const fixed = isLog && view.range && view.range[0] <= 0 ? undefined : view.range;
  const range = fixed ?? (isLog ? logColourRange(extremes) : colourRange(extremes, signed));
  const suited =
    field.recipe.kind === 'schlieren'
      ? 'schlieren'
      : defaultColourMap(
          signed && range[0] < 0 && range[1] > 0,
          depthBehind(problem, field.name) && field.name,
        );
  return {
    label: isLog ? logLabel(field.label, extremes) : field.label,
    range,
    map: view.map ?? suited,
    isLog,
  };
}
