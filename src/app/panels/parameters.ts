// The Setup panel's parameters: a box for each, with its meaning, and a slider where the case gives a range.

import { parameterComments } from '../../cases/comments.js';
import { reservedParameters } from '../../cases/tables/parameters.js';
import { parseDecimal } from '../../io/text.js';
import { clamp } from '../../model/grid.js';
import { equationOf } from '../../model/problem.js';
import { div, element, hint } from '../dom.js';
import type { Session } from '../run/session.js';

const RESERVED_MEANINGS = new Map([
  ['gamma', 'the ratio of specific heats'],
  ['accel_x', 'the acceleration along x'],
  ['accel_y', 'the acceleration along y; gravity is negative'],
  ['gravity', 'the acceleration of gravity'],
  ['coriolis', 'the Coriolis parameter'],
  ['limiter_theta', "the steepness of fv2's limiter, from 1 to 2"],
]);
/** A positive range that spans this factor gets a logarithmic slider. */
const WIDE_RANGE = 100;
const SLIDER_STEPS = 200;

function sliderFor(box: HTMLInputElement, [low, high]: readonly [number, number]): HTMLInputElement {
  const isLog = low > 0 && high >= WIDE_RANGE * low;
  const [scaled, unscaled] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const step = (scaled(high) - scaled(low)) / SLIDER_STEPS;
  const slider = element('input', {
    id: `slider-${box.name}`,
    type: 'range',
    min: '0',
    max: String(SLIDER_STEPS),
    ariaLabel: box.name,
  });
  const follow = (): void => {
    const position = (scaled(parseDecimal(box.value)) - scaled(low)) / step;
    if (Number.isFinite(position)) slider.valueAsNumber = position;
    slider.ariaValueText = box.value;
  };
  slider.oninput = () => {
    const value = unscaled(scaled(low) + slider.valueAsNumber * step);
    // As few digits as tell one position from the next.
    const digits = isLog ? 2 : Math.max(0, Math.ceil(-Math.log10(step)));
    const rounded = Number(
      isLog || digits > 20 ? value.toPrecision(isLog ? digits : 6) : value.toFixed(digits),
    );
    slider.ariaValueText = box.value = String(clamp(rounded, low, high));
  };
  box.oninput = follow;
  follow();
  return slider;
}

/** The case's own parameters come first, since they matter most. */
export function parameterControls(
  { problem, config }: Session,
  typed: Readonly<Record<string, string>> = {},
): { root: HTMLElement; box: HTMLInputElement }[] {
  const names = Object.keys(problem.parameters);
  const comments = parameterComments(config.source, names);
  const isReserved = (name: string): boolean => Object.hasOwn(reservedParameters(equationOf(problem)), name);
  return names
    .toSorted((a, b) => Number(isReserved(a)) - Number(isReserved(b)))
    .map((name) => {
      const defaultValue = String(problem.parameters[name]);
      const box = element('input', {
        id: `parameter-${name}`,
        name,
        defaultValue,
        required: true,
        spellcheck: false,
      });
      if (Object.hasOwn(typed, name)) box.value = typed[name];
      const range = problem.guide?.ranges.get(name);
      const meaning = comments.get(name) ?? (isReserved(name) ? RESERVED_MEANINGS.get(name) : undefined);
      const label = element('label', { htmlFor: box.id }, name);
      return {
        box,
        root: div(
          'parameter',
          label,
          range ? sliderFor(box, range) : element('span'),
          box,
          meaning && hint(meaning),
        ),
      };
    });
}
