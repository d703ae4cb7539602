import { NetCDFReader } from 'netcdfjs';
import { InputError } from '../../model/messages/errors.js';
import { bedAmong, type Variable } from './netcdf.js';
import type { Raster } from './raster.js';

const TYPES: Partial<Record<string, string>> = {
  byte: 'i1',
  short: 'i2',
  int: 'i4',
  float: 'f4',
  double: 'f8',
};
const CDF5 = 5;

interface Attribute {
  readonly name: string;
  readonly type: string;
  readonly value: string | number | number[];
}

/** The library reads bytes as unsigned, and the format has them signed. */
const signed = (values: readonly number[], type: string): ArrayLike<number> =>
  type === 'byte' ? Int8Array.from(values) : values;

export function openClassic(bytes: Uint8Array, file: string): (variable?: string) => Raster {
  if (bytes[3] === CDF5)
    throw new InputError('NetCDF in the CDF-5 format cannot be read; convert it with nccopy -k nc4', {
      file,
    });
  const reader = new NetCDFReader(bytes);
  const variables = reader.variables.map(({ name, dimensions, attributes, type }): Variable => ({
    name,
    type: TYPES[type] ?? type,
    dimensions: dimensions.map((id) => reader.dimensions[id].name),
    shape: dimensions.map((id) => reader.dimensions[id].size || reader.recordDimension.length),
    attribute(wanted) {
      const found = (attributes as Attribute[]).find((attribute) => attribute.name === wanted);
      if (!found || typeof found.value === 'string') return found?.value as string | undefined;
      return Array.from(signed([found.value].flat(), found.type));
    },
    read: () => signed((reader.getDataVariable(name) as number[][]).flat(2), type),
  }));
  return (variable) => bedAmong(variables, variable, file);
}
