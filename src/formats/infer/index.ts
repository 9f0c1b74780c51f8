import type { FormatName } from "../index.js";
import type { Inference } from "./inference.js";

const LOADERS: Record<FormatName, () => Promise<{ readonly inference: Inference<never> }>> = {
  avro: () => import("../avro/infer/index.js"),
  protobuf: () => import("../protobuf/infer/index.js"),
  json: () => import("../json-schema/infer/index.js"),
};

export async function loadInference(name: FormatName): Promise<Inference> {
  return (await LOADERS[name]()).inference as Inference;
}
