// Does the page's work off its thread. A job gets `progress` messages, then a `result` or an `error`.

import init, { Circuit } from "../pkg/index.js";
import { MODULE, lap, load } from "./race.js";

const LAP_MS = 300;
const WARM_UP_LOG_SIZE = 13;
/** Reading the circuit, and the prover's four. */
const PROVING_STAGES = 5;

/** @param {import("./panel.js").Progress} progress */
const report = (progress) => postMessage({ progress });

/**
 * What `read` makes of a file's contents. An error names the file.
 * @template T
 * @param {File} file
 * @param {(contents: ArrayBuffer) => T} read
 */
async function open(file, read) {
  try {
    return read(await file.arrayBuffer());
  } catch (cause) {
    throw new Error(`${file.name}: ${/** @type {Error} */ (cause).message}`, { cause });
  }
}

/**
 * Runs `work` on the circuit in a file, and frees its tables.
 * @template T
 * @param {File} file
 * @param {(circuit: Circuit) => Promise<T>} work
 */
async function withCircuit(file, work) {
  report({ text: "Reading the circuit", fraction: 0 });
  const circuit = await open(file, Circuit.fromBytes);
  return work(circuit).finally(() => circuit.free());
}

export const jobs = {
  /** @param {{ field: string, logSizes: number[] }} job */
  async race({ field, logSizes }) {
    await load(MODULE);
    // An engine optimises only code that has run for a while.
    report({ text: "Warming up", fraction: 0 });
    await lap(field, WARM_UP_LOG_SIZE, 2 * LAP_MS);
    const laps = [];
    for (const logSize of logSizes) {
      const text = `Timing ${(2 ** logSize).toLocaleString("en")} points`;
      report({ text, fraction: laps.length / logSizes.length, laps });
      laps.push(await lap(field, logSize, LAP_MS));
    }
    return laps;
  },

  /** @param {{ r1cs: File, witness: File, context: string }} job */
  prove: ({ r1cs, witness, context }) =>
    withCircuit(r1cs, (circuit) =>
      open(witness, (contents) => {
        let stages = 0;
        const onProgress = (/** @type {string} */ stage) => {
          const text = stage[0].toUpperCase() + stage.slice(1);
          report({ text, fraction: ++stages / PROVING_STAGES });
        };
        const start = performance.now();
        const proved = circuit.prove(contents, context, { onProgress });
        return { ...proved, constraints: circuit.constraints, ms: performance.now() - start };
      }),
    ),

  /** @param {{ r1cs: File, values: File, proof: File, context: string }} job */
  verify: ({ r1cs, values, proof, context }) =>
    withCircuit(r1cs, async (circuit) => {
      const [proofBytes, json] = await Promise.all(
        [proof, values].map((file) => file.arrayBuffer()),
      );
      report({ text: "Verifying", fraction: 0.5 });
      const start = performance.now();
      circuit.verify(proofBytes, json, context);
      return { bits: circuit.bits, ms: performance.now() - start };
    }),
};

onmessage = async (/** @type {MessageEvent<{ name: keyof typeof jobs, job: any }>} */ { data }) => {
  try {
    // The race has its own module, but this gives the clear error on an engine without SIMD.
    await init();
    postMessage({ result: await jobs[data.name](data.job) });
  } catch (error) {
    postMessage({ error: /** @type {Error} */ (error).message });
  }
};
