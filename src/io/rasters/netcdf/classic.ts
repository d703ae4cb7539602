// Classic NetCDF. The library parses the header. It can only read a whole variable, and takes the padding of records for data.

import { NetCDFReader } from 'netcdfjs';
import { InputError } from '../../../model/messages/errors.js';
import { headOf, NotYetRead, rangesOf, type DataFile } from '../../data-file.js';
import { bedAmong, type Variable } from './read.js';
import { NUMBER_READERS, viewOf } from '../../bytes.js';
import { sizeOf, type RasterSource, type Span } from '../source.js';

const TYPES: Partial<Record<string, string>> = {
  byte: 'i1',
  short: 'i2',
  int: 'i4',
  float: 'f4',
  double: 'f8',
};
const CDF5 = 5;
const USUAL_HEADER_BYTES = 2 ** 20;
const MOST_HEADER_BYTES = 2 ** 26;

interface Attribute {
  readonly name: string;
  readonly type: string;
  readonly value: string | number | number[];
}

function headerOf(contents: DataFile): NetCDFReader {
  try {
    return new NetCDFReader(headOf(contents, USUAL_HEADER_BYTES));
  } catch (error) {
    if (error instanceof NotYetRead) throw error;
    return new NetCDFReader(headOf(contents, MOST_HEADER_BYTES));
  }
}

/** `strides` are in bytes. */
function readSpans(
  contents: DataFile,
  type: string,
  offset: number,
  strides: readonly number[],
  spans: readonly Span[],
): Float64Array {
  // The last dimension of any length is read in one piece.
  const last = Math.max(
    0,
    spans.findLastIndex((span) => sizeOf(span) > 1),
  );
  const [size, count] = [Number(type[1]), sizeOf(spans[last])];
  const starts = spans.reduce(
    (earlier, [first, end], n) =>
      earlier.flatMap((start) =>
        Array.from({ length: n === last ? 1 : end - first }, (_, k) => start + (first + k) * strides[n]),
      ),
    [offset],
  );
  const values = new Float64Array(starts.length * count);
  rangesOf(
    contents,
    starts.map((start) => [start, (count - 1) * strides[last] + size]),
  ).forEach((bytes, run) => {
    const view = viewOf(bytes);
    for (let n = 0; n < count; n++)
      values[run * count + n] = NUMBER_READERS[type]!(view, n * strides[last], false);
  });
  return values;
}

export function openClassic(contents: DataFile, file: string): (variable?: string) => RasterSource {
  if (headOf(contents, 4)[3] === CDF5)
    throw new InputError(
      `NetCDF in the CDF-5 format cannot be read; convert it with "nccopy -k nc4", or with "gdal_translate '${file}' bed.tif"`,
      { file },
    );
  const { variables: all, dimensions: lengths, recordDimension } = headerOf(contents);
  const variables = all.map(({ name, dimensions, attributes, type: written, offset, record }): Variable => {
    const type = TYPES[written] ?? written;
    const shape = dimensions.map((id) => lengths[id].size || recordDimension.length);
    const strides = shape.map((_, n) =>
      shape.slice(n + 1).reduce((bytes, count) => bytes * count, Number(type[1])),
    );
    // Records are padded, unless they hold only one variable.
    if (record && all.filter((other) => other.record).length > 1) strides[0] = recordDimension.recordStep!;
    const find = (wanted: string): Attribute | undefined =>
      (attributes as Attribute[]).find((attribute) => attribute.name === wanted);
    return {
      name,
      type,
      shape,
      dimensions: dimensions.map((id) => lengths[id].name),
      attributeNames: () => (attributes as Attribute[]).map(({ name }) => name),
      attribute(wanted) {
        const found = find(wanted);
        if (!found || typeof found.value === 'string') return found?.value as string | undefined;
        // The library reads bytes as unsigned, and the format has them signed.
        return Array.from(
          found.type === 'byte' ? Int8Array.from([found.value].flat()) : [found.value].flat(),
        );
      },
      isFloatAttribute: (wanted) => TYPES[find(wanted)?.type ?? '']?.[0] === 'f',
      read: (spans) => readSpans(contents, type, offset, strides, spans),
    };
  });
  return (variable) => bedAmong(variables, variable, file);
}
