import { encode } from 'fast-png';
import { paint, type Picture } from './picture.js';

export interface Image {
  readonly width: number;
  readonly height: number;
  /** RGBA, from the top. */
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
}

/** `description` goes into the file's text. */
export function imageToPng({ width, height, pixels }: Image, description?: string): Uint8Array {
  const rgb = new Uint8Array(3 * width * height);
  for (let from = 0, to = 0; to < rgb.length; from++) if (from % 4 < 3) rgb[to++] = pixels[from];
  return encode({
    width,
    height,
    data: rgb,
    channels: 3,
    text: description ? { Description: description } : {},
  });
}

/** One pixel per cell. */
export function pictureToPng(picture: Picture, description?: string): Uint8Array {
  const { width, height } = picture;
  return imageToPng(
    { width, height, pixels: paint(picture, { i: 0, j: 0, columns: width, rows: height }, width, height) },
    description,
  );
}

export function describePicture(
  field: string,
  time: number,
  { range, map, isLog }: Pick<Picture, 'range' | 'map' | 'isLog'>,
): string {
  return `${field} at t = ${time}, ${map} from ${range[0]} to ${range[1]}${isLog ? ', logarithmic' : ''}`;
}
