// The baseline for proofs: snarkjs's Groth16 prover, on one thread.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { curves, groth16, zKey } from "snarkjs";

import { binaryFile, littleEndian, u32 } from "../example/sample.js";

const TARGET =
  process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL("../../target", import.meta.url));

/** @param {Uint8Array} [data] */
const inMemory = (data) => ({ type: "mem", data });

/**
 * The parts of a prepared `.ptau` file that a key for `2 ** power` constraints is made from; the rest
 * is zeros. With its secrets in hand, each point takes one multiplication, where a ceremony's
 * preparation takes FFTs over the groups. Such a key is worthless, but costs the prover the same.
 * @param {any} curve
 * @param {number} power
 */
async function powersOfTau({ Fr, G1, G2, q }, power) {
  const size = 2 ** power;
  const [tau, alpha, beta] = [Fr.random(), Fr.random(), Fr.random()];
  const point = (/** @type {any} */ group, /** @type {unknown} */ scalar) =>
    group.toAffine(group.timesFr(group.g, scalar));
  const zeros = (/** @type {any} */ group, /** @type {number} */ count) =>
    new Uint8Array(2 * group.F.n8 * count);

  /** The Lagrange basis at tau is the inverse FFT of its powers. @param {number} count */
  function lagrange(count) {
    const powers = [Fr.one];
    while (powers.length < count) powers.push(Fr.mul(powers[powers.length - 1], tau));
    return /** @type {Promise<unknown[]>} */ (Fr.ifft(powers));
  }
  const [basis, doubleBasis] = [await lagrange(size), await lagrange(2 * size)];
  // A section has the bases of 1, 2, 4, ... points in turn.
  const section = (/** @type {any} */ group, /** @type {unknown} */ factor) => [
    zeros(group, size - 1),
    ...basis.map((value) => point(group, Fr.mul(value, factor))),
  ];
  const oddPoints = doubleBasis.map((value, index) =>
    index % 2 ? point(G1, value) : zeros(G1, 1),
  );

  return binaryFile("ptau", 1, {
    1: [u32(G1.F.n8), littleEndian(q, G1.F.n8), u32(power), u32(power)],
    2: [zeros(G1, 2 * size)],
    4: [point(G1, alpha)],
    5: [point(G1, beta)],
    6: [point(G2, beta)],
    12: [...section(G1, Fr.one), ...oddPoints],
    13: section(G2, Fr.one),
    14: section(G1, alpha),
    15: section(G1, beta),
  });
}

/**
 * The circuit's proving key, which is kept under `target/`.
 * @param {any} curve
 * @param {Uint8Array} r1cs
 * @param {number} power
 */
async function provingKey(curve, r1cs, power) {
  const name = createHash("sha256").update(r1cs).digest("hex").slice(0, 16);
  const path = join(TARGET, "js", `groth16-${name}.zkey`);
  if (!existsSync(path)) {
    console.error(`making snarkjs's key, once, in ${path}`);
    const key = inMemory();
    await zKey.newZKey(inMemory(r1cs), inMemory(await powersOfTau(curve, power)), key);
    mkdirSync(join(TARGET, "js"), { recursive: true });
    writeFileSync(`${path}.part`, /** @type {Uint8Array} */ (key.data));
    renameSync(`${path}.part`, path);
  }
  return new Uint8Array(readFileSync(path));
}

/**
 * A prover that has its key and its witness in memory, and the verifier of its proofs.
 * @param {{ r1cs: Uint8Array, wtns: Uint8Array }} files
 * @param {number} power The circuit has fewer than `2 ** power` constraints.
 */
export async function groth16Prover({ r1cs, wtns }, power) {
  // With `singleThread`, `prove` would generate and compile the curve's code again for every proof.
  // Putting one such curve in snarkjs's cache spares it that.
  const curve = await curves.getCurveFromName("bn128", { singleThread: true });
  Reflect.set(globalThis, "curve_bn128", curve);

  const key = await provingKey(curve, r1cs, power);
  const verifyingKey = await zKey.exportVerificationKey(inMemory(key));
  return {
    prove: () => groth16.prove(inMemory(key), inMemory(wtns)),
    /** @type {(proved: any) => Promise<boolean>} */
    verify: ({ proof, publicSignals }) => groth16.verify(verifyingKey, publicSignals, proof),
  };
}
