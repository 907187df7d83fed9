import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  defineUpdate,
  setHandler,
} from '@temporalio/workflow';
import { readBooking } from '../../domain/contract/messages.js';
import { book, type BookingAnswer } from '../../domain/observation/bookings.js';
import { handedOn, historyIsLong } from '../common/checkpoint.js';
import { ending } from '../common/outcome.js';

/** Only keeps observations from racing for dishes. Each dish's arbiter is what keeps them apart. */
export function Bookings(carried?: [dish: string, holder: string][]): Promise<void> {
  const bookings = new Map(handedOn(carried));
  setHandler(defineQuery<object>('state'), () => Object.fromEntries(bookings), {
    description: 'The observation that last booked each dish',
  });
  setHandler(
    defineUpdate<BookingAnswer, [unknown]>('book'),
    (message) => {
      const booking = readBooking(message);
      if (!booking) throw ending('InputError', 'The message is malformed');
      return book(bookings, booking);
    },
    { description: 'From an observation: book these dishes' },
  );
  return CancellationScope.nonCancellable(async () => {
    await condition(() => historyIsLong() && allHandlersFinished());
    await continueAsNew<typeof Bookings>([...bookings]);
  });
}
