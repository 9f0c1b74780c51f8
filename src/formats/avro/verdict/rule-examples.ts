/** The text of a record named Order, for the example in a rule's record. */
export function orderRecord(...fields: string[]): string {
  return `{ "type": "record", "name": "Order", "fields": [${fields.join(", ")}] }`;
}
