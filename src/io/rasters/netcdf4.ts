// NetCDF-4, which is HDF5.

import h5wasm, { type Dataset, type File } from 'h5wasm';
import { InputError } from '../../model/messages/errors.js';
import { bedAmong, type Variable } from './netcdf.js';
import type { Raster } from './raster.js';

const PATH = '/bed.nc';
/** Deflate, shuffle, Fletcher's checksum, szip, n-bit and scale-offset. Any other would need a plug-in. */
const LAST_BUILT_IN_FILTER = 6;
const [INTEGER, FLOAT] = [0, 1];

function variableOf(name: string, dataset: Dataset, file: string): Variable {
  const { type, size, signed } = dataset.metadata;
  const shape = dataset.shape ?? [];
  return {
    name,
    shape,
    type: type === FLOAT ? `f${size}` : type === INTEGER ? `${signed ? 'i' : 'u'}${size}` : 'other',
    // A coordinate is the scale of its own dimension.
    dimensions: shape.map(
      (_, axis) =>
        dataset.get_attached_scales(axis)[0]?.slice(1) ?? (shape.length === 1 ? name : `axis ${axis}`),
    ),
    attribute(wanted) {
      const value = dataset.attrs[wanted]?.json_value ?? undefined;
      const values = [value].flat();
      return value === undefined ? undefined : typeof values[0] === 'string' ? values[0] : values.map(Number);
    },
    read() {
      const foreign = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
      if (foreign)
        throw new InputError(`${name} is packed with ${foreign.name}; convert it with nccopy -F none -d 4`, {
          file,
        });
      const values = dataset.value as Float64Array | BigInt64Array;
      return typeof values[0] === 'bigint'
        ? Float64Array.from(values as BigInt64Array, Number)
        : (values as Float64Array);
    },
  };
}

function variablesOf(opened: File, file: string): Variable[] {
  return opened.keys().flatMap((name) => {
    const item = opened.get(name);
    if (!(item instanceof h5wasm.Dataset)) return [];
    const isBareDimension = /not a netCDF variable/.test(JSON.stringify(item.attrs.NAME?.json_value ?? ''));
    return isBareDimension ? [] : [variableOf(name, item, file)];
  });
}

export async function openNetCdf4(bytes: Uint8Array, file: string): Promise<(variable?: string) => Raster> {
  const library = await h5wasm.ready;
  // Otherwise it prints its errors and goes on.
  library.activate_throwing_error_handler();
  return (variable) => {
    library.FS.writeFile(PATH, bytes);
    let opened: File | undefined;
    try {
      opened = new h5wasm.File(PATH, 'r');
      return bedAmong(variablesOf(opened, file), variable, file);
    } finally {
      opened?.close();
      library.FS.unlink(PATH);
    }
  };
}
