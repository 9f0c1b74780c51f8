import { field, record } from "../support/schemas.js";

export const ID = field("id", "long");
export const EMAIL = field("email", "string");
export const order = (...fields) => record("Order", ...fields);

export const BILLING = { name: "billing", schema: "billing/order.avsc" };
export const STATS = { name: "stats", schema: "stats/order.avsc" };

export const configWith = (consumers, more = {}, entry = {}) => ({
  "schemas.config.json": {
    failOn: "risky",
    schemas: [{ files: "order.avsc", subject: "orders", consumers, ...entry }],
    ...more,
  },
});

/** Billing needs the email, and stats does not. */
export const SHOP = {
  "order.avsc": order(ID, EMAIL),
  "billing/order.avsc": order(ID, EMAIL),
  "stats/order.avsc": order(ID),
  ...configWith([BILLING, STATS]),
};

export const WITHOUT_EMAIL = { "order.avsc": order(ID) };

/** Each finding as `rule consumer path`. */
export const consumerFindings = ({ results }) =>
  results.flatMap(({ findings }) => findings.map(({ rule, consumer, path }) => `${rule} ${consumer} ${path}`));

export const impacts = ({ results }) =>
  Object.fromEntries(results.flatMap(({ consumers = [] }) => consumers.map(({ name, impact }) => [name, impact])));
