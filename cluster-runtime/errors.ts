/** There is no room for another session at the moment. */
export class CapacityError extends Error {
  override readonly name = 'CapacityError';
}
