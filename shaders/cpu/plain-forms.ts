// What the CPU's compiler takes in place of the WGSL that goes through the bits, or that belongs to the GPU.
// These come last in a program, where a declaration replaces an earlier one of its name.

import type { CpuPrecision } from '../../src/model/precision/precision.js';
import { unroll, wgsl } from '../wgsl.js';
import { PARAMETER } from './parameters.js';

export const plainForms = (precision: CpuPrecision): string => wgsl`
fn larger(a: f32, b: f32) -> f32 { return max(a, b); }
fn smaller(a: f32, b: f32) -> f32 { return min(a, b); }
fn greater(a: vec4f, b: vec4f) -> vec4f { return max(a, b); }
fn lesser(a: vec4f, b: vec4f) -> vec4f { return min(a, b); }
fn ramp(x: f32) -> f32 { return saturate(x); }
fn within(x: f32, low: f32, high: f32) -> f32 { return clamp(x, low, high); }
fn isBounded(x: f32) -> bool { return abs(x) < LARGEST_STATE; }
#if ${precision === 'double'}
const LARGEST_STATE = infinity();
#endif

fn isLost(x: f32) -> bool { return x != x; }
fn lostIf(holds: bool, x: f32) -> f32 { return select(x, infinity() * 0, holds); }
fn infinite() -> f32 { return infinity(); }
fn twoTo(n: f32) -> f32 { return powerOfTwo(n); }
fn exponentOf(x: f32) -> f32 { return binaryExponent(x); }
fn rounding(x: f32) -> f32 { return x; }

// Each step of Halley's method triples the digits.
fn cubeRoot(x: f32) -> f32 {
  var y = roughCubeRoot(x);
  ${unroll(precision === 'double' ? 3 : 2, () => 'y += y * ((x - y * y * y) / (2 * (y * y * y) + x));')}
  return y;
}

struct Clock { dt: f32, stepFactor: f32, discharges: vec4f }
const clock = Clock(parameter(${PARAMETER.dt}), parameter(${PARAMETER.stepFactor}), vec4f(${[0, 1, 2, 3].map((side) => `parameter(${PARAMETER.discharges + side})`).join(', ')}));
fn openingStepFactor() -> f32 { return clock.stepFactor; }
const band = Band(0, NY, 0);
struct Band { firstRow: i32, rows: i32, zero: i32 }`;
