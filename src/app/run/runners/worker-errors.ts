// Lets our errors cross to and from a worker with their class and details. Both sides import this.

import { transferHandlers, type TransferHandler } from 'comlink';
import {
  CornerfluxError,
  InputError,
  messageOf,
  UnphysicalStateError,
  type Fault,
  type InputLocation,
} from '../../../model/messages/errors.js';

interface Flat {
  message: string;
  isOurs: boolean;
  fault?: Fault;
  input?: { reason: string; location: InputLocation };
}

const plain = transferHandlers.get('throw')!;

const handler: TransferHandler<{ value: unknown }, Flat> = {
  canHandle: (value): value is { value: unknown } => plain.canHandle(value),
  serialize: ({ value }) => [
    {
      message: messageOf(value),
      isOurs: value instanceof CornerfluxError,
      fault: value instanceof UnphysicalStateError ? value.fault : undefined,
      input: value instanceof InputError ? { reason: value.reason, location: value.location } : undefined,
    },
    [],
  ],
  deserialize({ message, isOurs, fault, input }) {
    if (fault) throw new UnphysicalStateError(message, fault);
    if (input) throw new InputError(input.reason, input.location);
    throw isOurs ? new CornerfluxError(message) : new Error(message);
  },
};

transferHandlers.set('throw', handler);
