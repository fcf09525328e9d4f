// `node js/bench.mjs [CASE...]`, after `bash js/build`: each case beside its baseline, on one thread.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";

import { chain } from "./example/sample.js";
import { compare } from "./example/timing.js";

const DURATION_MS = 2000;

/** @param {string} field */
async function extend(field) {
  const { MODULE, lap, load } = await import("./example/race.js");
  await load(readFileSync(MODULE));
  return lap(field, 16, DURATION_MS);
}

/** Both provers start from a prepared circuit and the bytes of a `.wtns` file. */
async function prove() {
  const { default: init, Circuit } = await import("./pkg/index.js");
  const { groth16Prover } = await import("./bench/groth16.js");
  await init();
  const files = chain(8000);
  const [circuit, groth16] = [Circuit.fromBytes(files.r1cs), await groth16Prover(files, 13)];

  let [ours, theirs] = [circuit.prove(files.wtns), await groth16.prove()];
  const times = await compare(
    () => (ours = circuit.prove(files.wtns)),
    async () => (theirs = await groth16.prove()),
    DURATION_MS,
  );
  circuit.verify(ours.proof, [files.witness[1]]);
  assert(await groth16.verify(theirs), "snarkjs's proof is invalid");
  return times;
}

/** @type {Record<string, () => Promise<{ ours: number, baseline: number }>>} */
const CASES = {
  "wasm-extend-16": () => extend("secp256k1"),
  "wasm-extend-16-bn254": () => extend("bn254"),
  "wasm-r1cs-prove-13": prove,
};

// The lines are always JSON, but scripts pass the flag that the Rust benchmark needs.
const names = process.argv.slice(2).filter((name) => name !== "--json");
if (names.some((name) => !Object.hasOwn(CASES, name))) {
  console.error(`usage: node js/bench.mjs [CASE...]\ncases: ${Object.keys(CASES).join(" ")}`);
  process.exit(names.includes("--help") ? 0 : 2);
}
if (!existsSync(new URL("pkg/index.js", import.meta.url))) {
  console.error("the package is not built; run `bash js/build` first");
  process.exit(1);
}
for (const name of names.length > 0 ? names : Object.keys(CASES)) {
  const { ours, baseline } = await CASES[name]();
  const ratio = baseline / ours;
  console.log(
    `{"case": "${name}", "ours_ms": ${ours}, "baseline_ms": ${baseline}, "ratio": ${ratio}}`,
  );
}
