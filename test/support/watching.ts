/** Counts the dispatches that the real device is given during `work`. */
export async function countDispatches(device, work) {
  const prototype = Object.getPrototypeOf(device.createCommandEncoder().beginComputePass());
  const { dispatchWorkgroups } = prototype;
  let count = 0;
  prototype.dispatchWorkgroups = function (...sizes) {
    count++;
    dispatchWorkgroups.apply(this, sizes);
  };
  try {
    await work();
    return count;
  } finally {
    prototype.dispatchWorkgroups = dispatchWorkgroups;
  }
}

/** Counts the buffers that are mapped during `work`, each of which is a wait for the real device. */
export async function countWaits(device, work) {
  const prototype = Object.getPrototypeOf(device.createBuffer({ size: 4, usage: 1 }));
  const { mapAsync } = prototype;
  let count = 0;
  prototype.mapAsync = function (...range) {
    count++;
    return mapAsync.apply(this, range);
  };
  try {
    await work();
    return count;
  } finally {
    prototype.mapAsync = mapAsync;
  }
}
