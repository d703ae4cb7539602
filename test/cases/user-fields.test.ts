// [field]: how it is read, and what monitors make of it.

import { describe, expect, test } from 'vitest';
import { Entry } from '../../src/cases/entry.js';
import { FormulaReader } from '../../src/cases/expression/formulas.js';
import { parseExpression } from '../../src/cases/expression/parse.js';
import { Scope } from '../../src/cases/expression/scope.js';
import { createSimulation, loadCase } from '../../src/index.js';
import { expectWithin } from '../support/numbers.js';

/** A uniform gas with ρ = 4, p = 8 and ρE = 22, on an area of 2. */
const gas = (more) =>
  loadCase({
    equation: 'euler',
    domain: { x: [0, 2], y: [0, 1] },
    cells: [4, 2],
    end_time: 0.25,
    boundary: { all: 'periodic' },
    initial: { rho: 4, u: 1, v: 0, p: 8 },
    ...more,
  });

async function monitorsOf(problem, backend = 'reference') {
  const simulation = await createSimulation(problem, { backend, onNote() {} });
  try {
    await simulation.advanceTo(problem.endTime);
    return (await simulation.diagnostics()).monitors;
  } finally {
    simulation.destroy();
  }
}

describe('a monitor', () => {
  test.each(['reference', 'cpu'])('reads a chain of fields, T beside t, on the %s', async (backend) => {
    const problem = gas({
      parameters: { p0: 1024 },
      define: { lever: 'x - 1' },
      field: { T: 'p / rho', theta: 'T * (p0 / p)^(2/7)', moment: 'theta * lever^2 + T * t', two: 2 },
      monitor: { heat: 'integral(THETA / two)', most: 'maximum(moment)', late: 'at(T * t, 1, 0.5)' },
    });
    const { heat, most, late } = await monitorsOf(problem, backend);
    expectWithin(heat, 8, 1e-14);
    expectWithin(most, 8 * 0.75 ** 2 + 0.5, 1e-14);
    expectWithin(late, 0.5, 1e-14);
    expect(problem.notes).toEqual([]);
  });

  test('takes linear time where each field names the last one twice', async () => {
    const chain = Array.from({ length: 80 }, (_, n) => [`f${n + 1}`, `f${n} + f${n}`]);
    const field = { f0: 'rho * x', ...Object.fromEntries(chain) };
    const { sum } = await monitorsOf(gas({ field, monitor: { sum: 'integral(f80)' } }));
    expectWithin(sum, 8 * 2 ** 80, 1e-14);
  });

  test('keeps its note on a T that nothing defines', () => {
    expect(gas({ monitor: { heat: 'integral(T)' } }).notes).toEqual([
      expect.stringContaining('T here is the time'),
    ]);
  });
});

describe('mistakes', () => {
  const deep = (inner) => `${'sin('.repeat(150)}${inner}${')'.repeat(150)}`;
  const nest = Array.from({ length: 20 }, (_, n) => [`f${n + 1}`, deep(`f${n}`)]);
  test.each([
    [{ field: { s: 'log(T)' } }, /^field.s: T is not defined.*write temperature, or define T/],
    [{ field: { s: 'log(T)', T: 'p / rho' } }, /^field.s: "T" is used before it is defined/],
    [{ field: { s: 's + 1' } }, /^field.s: "s" is used before it is defined/],
    [{ field: { s: 'rhoo' } }, /^field.s: unknown name "rhoo"/],
    [{ field: { s: 'integral(p)' } }, /^field.s: unknown function "integral"/],
    [{ field: { speed: 'u' } }, /^field.speed: "speed" is a built-in field/],
    [{ field: { total_energy: 'rhoE' } }, /"total_energy" is a built-in field/],
    [{ field: { dye: 'u' } }, /"dye" is a built-in field/],
    [{ field: { gamma: 'u' } }, /"gamma" is a parameter or a definition/],
    [{ field: { r: 'u' }, define: { r: 'x' } }, /"r" is a parameter or a definition/],
    [{ field: { m: 'u' }, monitor: { m: 'integral(u)' } }, /"m" is a monitor/],
    [{ field: { x: 'u' } }, /"x" has a meaning in every expression/],
    [{ field: { b: 'u' } }, /"b" has a meaning in the output files/],
    [{ field: { schlieren: 'u' } }, /"schlieren" is a field that the app shows/],
    [{ field: { '../a': 'u' } }, /must be letters, digits and underscores/],
    [{ field: { f0: 'rho', ...Object.fromEntries(nest) } }, /nested too deeply/],
    [{ define: { c: 'sqrt(p / rho)' } }, /^define.c: p is a field.*move this line to \[field\]/],
    [{ field: { T: 'p / rho' }, define: { c: 'sqrt(T)' } }, /^define.c: T is a field.*\[field\]/],
    [{ field: { T: 'p / rho' }, initial: { rho: 1, u: 0, v: 0, p: '1 + T' } }, /^initial.p: T is a field/],
    [{ field: { s: 'p' }, monitor: { m: 's' } }, /the field s can be used only inside/],
    [
      { equation: 'acoustics', initial: { u: 0, v: 0, p: 0 }, field: { rho: 'p' } },
      /"rho" would make an .npz of this case read as one of euler/,
    ],
    [
      { equation: 'shallow-water', initial: { h: 1, u: 0, v: 0 }, field: { B: 'h' } },
      /"B" would be read from an .npz as the bed/,
    ],
  ])('%#', (more, message) => expect(() => gas(more)).toThrow(message));

  test('a definition may still be spelled like a built-in field', () => {
    expect(
      gas({
        define: { Speed: '3', w: 'speed' },
        end_time: 0,
        initial: { rho: 1, u: 'w', v: 0, p: 1 },
      }).initial.u.data(0, 0, 0, 0),
    ).toBe(3);
  });

  test('a parameter that hides a field gets one note', () => {
    const more = { parameters: { mach: 2 }, field: { m: 'mach' }, monitor: { most: 'maximum(m)' } };
    expect(gas(more).notes).toEqual([expect.stringMatching(/^field.m: mach here is the case's own name/)]);
  });
});

describe("a table's rules", () => {
  const read = (text, field, rules, more) => {
    const reader = new FormulaReader(gas(), new Scope(['x', 'y', 't']), {
      table: Entry.from(field, {}),
      ...more,
    });
    return reader.read(parseExpression(text), Entry.from(text, {}), rules);
  };

  test('a refusal sees what a field reads', () => {
    const refusal = (name) => (name === 'vorticity' ? 'it needs the neighbours' : undefined);
    const field = { spin: 'vorticity / rho', square: 'spin^2', heat: 'p / rho' };
    expect(() => read('square', field, { refusal })).toThrow(
      'square reads vorticity: it needs the neighbours',
    );
    expect(read('heat * rho', field, { refusal }).fields).toEqual(['p', 'rho']);
  });

  test('a field follows its inputs without a move to another point', () => {
    const { term, values } = read('heat', { heat: 'p / rho' });
    const at = (...inputs) => (values.set(inputs), term.evaluate());
    expect([at(6, 3), at(6, 2), at(0, 0), at(1, 0), at(1, -0)]).toEqual([2, 3, NaN, Infinity, -Infinity]);
  });

  test('total_energy can be withheld, and the case may then define it', () => {
    const more = { whyNoTotalEnergy: 'there is no potential' };
    expect(() => read('total_energy', {}, {}, more)).toThrow('there is no potential');
    expect(read('total_energy', { total_energy: 'rhoE + rho * y^2' }, {}, more).fields).toEqual([
      'rhoE',
      'rho',
    ]);
  });
});
