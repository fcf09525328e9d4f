// Low-degree extension, polynomial arithmetic, Reed-Solomon codes and proofs over any odd prime.
// Nothing is constant-time.

export { init as default } from "./runtime.js";
export { Circuit } from "./circuit.js";
export { Field } from "./field.js";
export * as ring from "./ring.js";

/** @typedef {import("./code.js").ReedSolomon<import("./field.js").Field>} ReedSolomon */
/** @typedef {import("./points.js").PointSet} PointSet */
/** @typedef {import("./values.js").Column} Column */
/** @typedef {import("./values.js").Values} Values */
