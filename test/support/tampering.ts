/** The real device runs each shader with one piece of text changed on its way there. */
export async function withChangedShaders(device, right, wrong, work) {
  const { createShaderModule } = device;
  let changed = 0;
  device.createShaderModule = (descriptor) => {
    changed += Number(descriptor.code.includes(right));
    return createShaderModule.call(device, { ...descriptor, code: descriptor.code.replaceAll(right, wrong) });
  };
  try {
    const result = await work();
    if (changed === 0) throw new Error(`no shader has ${right}`);
    return result;
  } finally {
    delete device.createShaderModule;
  }
}
