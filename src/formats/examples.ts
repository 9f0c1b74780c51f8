import type { ExampleFinder } from "../compat/example.js";
import type { FormatName } from "./index.js";

/** Each search brings a large library, so it is loaded when the first finding of its format needs an example. */
const FINDERS: Record<FormatName, () => Promise<{ readonly findExamples: ExampleFinder<never> }>> = {
  avro: () => import("./avro/examples/index.js"),
  protobuf: () => import("./protobuf/examples/index.js"),
  json: () => import("./json-schema/examples/index.js"),
};

export async function loadExampleFinder(name: FormatName): Promise<ExampleFinder> {
  return (await FINDERS[name]()).findExamples as ExampleFinder;
}
