import { describeRun, fieldLabel } from '../../../io/pictures/labels.js';
import { pictureOf, type Picture } from '../../../io/pictures/picture.js';
import { describePicture, imageToPng, pictureToPng } from '../../../io/pictures/png.js';
import { frameFiles } from './frame-files.js';
import type { Frame, Output } from './writer.js';

async function shown(
  { problem, records }: Output,
  frame: Frame,
): Promise<{ field: string; picture: Picture; description: string }> {
  const { style = {} } = records.schedule;
  const [field, picture] = [
    style.field ?? problem.mainField,
    pictureOf(problem, await frame.snapshot(), style),
  ];
  return { field, picture, description: describePicture(field, frame.time, picture) };
}

export const PICTURES = frameFiles('png', async (output, frame) => {
  const { picture, description } = await shown(output, frame);
  return { png: [pictureToPng(picture, description)] };
});

export const FIGURES = frameFiles('figure\\.png', async (output, frame) => {
  const { drawFigure } = await import('../../../io/pictures/figure/draw.js');
  const { problem, records } = output;
  const { field, picture, description } = await shown(output, frame);
  const { every, at } = records.schedule;
  // The last frame need not be at a multiple of the interval.
  const isEven =
    every !== undefined &&
    at.length === 0 &&
    Math.abs(frame.time / every - Math.round(frame.time / every)) < 1e-6;
  const image = drawFigure({
    panels: [{ picture }],
    grid: problem.grid,
    subject: describeRun(problem),
    label: fieldLabel(problem, field),
    time: frame.time,
    series: isEven ? { first: 0, interval: every, last: problem.endTime } : undefined,
    size: records.schedule.style?.size,
  });
  return { 'figure.png': [imageToPng(image, description)] };
});
