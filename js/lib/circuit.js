// Zero-knowledge proofs for circom's circuits.

import { checkKeys, describe, isBytes, textToBytes, toBytes, toCount } from "./arguments.js";
import { Field } from "./field.js";
import * as native from "./generated/native.js";
import { Handle, freshSeed } from "./runtime.js";
import { isJson, parseStrings, readList } from "./snarkjs.js";
import { Reader } from "./values.js";

/** @import { Bytes, FreshBytes, Integer } from "./arguments.js" */

/**
 * Values, which may be decimal strings; or snarkjs's JSON list, as text or bytes.
 * @typedef {readonly (Integer | string)[] | BigUint64Array | string | Bytes} Signals
 */

/**
 * @typedef {object} CircuitOptions
 * @property {number} [bits] The proven bits to prove with and to demand: 1 to 128, or else 100.
 * @property {Field | string | Bytes} [curve] A field or a curve's JSON, for a circuit that is too
 *   large for its prime's default curve. The prover and the verifier need the same one.
 */

const DEFAULT_BITS = 100;
const MAX_BITS = 128;

/**
 * A rank-one constraint system, ready to prove and to verify. It needs no set-up, and keeps its
 * tables, so make it once. The prover is unaudited and not constant-time.
 */
export class Circuit {
  #handle;
  #field;
  #reader;
  #bits;
  #counts;

  /**
   * The same as `Circuit.fromBytes`.
   * @param {Bytes} r1cs
   * @param {CircuitOptions} [options]
   */
  constructor(r1cs, options = {}) {
    checkKeys("options", options, ["bits", "curve"]);
    // The caller may reuse its buffer, and `slice` would not copy a node `Buffer`.
    const file = new Uint8Array(toBytes("r1cs", r1cs));
    const bits = toCount("bits", options.bits ?? DEFAULT_BITS, 1, MAX_BITS);
    const { curve } = options;
    const field = curve === undefined || curve instanceof Field ? curve : Field.fromCurve(curve);
    const json = field?.curveJson();
    this.#handle = new Handle(() => native.Circuit.read(file, bits, json));
    this.#reader = new Reader(BigInt(this.#handle.call((circuit) => circuit.modulus())));
    this.#counts = this.#handle.call((circuit) => circuit.counts());
    this.#field = field;
    this.#bits = bits;
  }

  /**
   * The circuit in the contents of a `.r1cs` file.
   * @param {Bytes} r1cs
   * @param {CircuitOptions} [options]
   */
  static fromBytes(r1cs, options) {
    return new Circuit(r1cs, options);
  }

  /** The constraints as a `.r1cs` file. It holds neither the bits nor a curve. */
  toBytes() {
    return /** @type {FreshBytes} */ (this.#handle.call((circuit) => circuit.toBytes()));
  }

  /** The field of the wires. */
  get field() {
    return (this.#field ??= new Field(this.#reader.modulus));
  }

  /** The name by which `Field` knows the prime, if it has one. */
  get fieldName() {
    return this.#handle.call((circuit) => circuit.fieldName());
  }

  /** The number of constraints. */
  get constraints() {
    return this.#counts[0];
  }

  /** The number of values in a witness, with the constant 1. */
  get wires() {
    return this.#counts[1];
  }

  /** The number of outputs and public inputs. */
  get publicCount() {
    return this.#counts[2];
  }

  /** The non-zero entries of the three matrices. */
  get terms() {
    return this.#counts[3];
  }

  /** The 32 bytes that bind a proof to this circuit. */
  get digest() {
    return /** @type {FreshBytes} */ (this.#handle.call((circuit) => circuit.digest()));
  }

  /** The proven bits that it proves with and demands. */
  get bits() {
    return this.#bits;
  }

  /** No proof is longer. It throws if the circuit cannot be proved. */
  get maxProofBytes() {
    return this.#handle.call((circuit) => circuit.maxProofBytes());
  }

  /** The peak bytes of a first proof, estimated from above. */
  get proverMemory() {
    return this.#handle.call((circuit) => circuit.proverMemory());
  }

  /**
   * A proof that reveals only the public values, and those values, outputs first.
   * @param {Signals} witness The contents of a `.wtns` file, or a value for each wire.
   * @param {string | Bytes} [context] The proof holds for this context only.
   * @param {{ onProgress?: (stage: string) => void }} [options] `onProgress` hears of each stage
   *   before it starts. If it throws, proving stops with that error.
   * @returns {{ proof: FreshBytes, publicValues: bigint[] }}
   */
  prove(witness, context = "", options = {}) {
    checkKeys("options", options, ["onProgress"]);
    const { onProgress = () => {} } = options;
    if (typeof onProgress !== "function") {
      throw new TypeError(`onProgress must be a function, not ${describe(onProgress)}`);
    }
    const [label, seed] = [textToBytes("context", context), freshSeed()];
    const file = isBytes(witness) ? toBytes("witness", witness) : undefined;
    const words =
      file && !isJson(file)
        ? this.#handle.call((circuit) => circuit.readWitness(file))
        : this.#read("witness", witness);

    // An exception must not cross the module's frames, so it cancels the proof and waits here.
    /** @type {unknown[]} */
    const thrown = [];
    const report = (/** @type {string} */ stage) => {
      try {
        onProgress(stage);
      } catch (error) {
        thrown.push(error);
      }
      return thrown.length === 0;
    };
    try {
      const [proof, values] = this.#handle.call((circuit) =>
        circuit.prove(words, label, seed, report),
      );
      return { proof, publicValues: this.#reader.list(values) };
    } catch (error) {
      throw thrown.length > 0 ? thrown[0] : error;
    }
  }

  /**
   * Throws an `Error` with the cause, unless the proof is valid.
   * @param {Bytes} proof
   * @param {Signals} publicValues The outputs, and then the public inputs.
   * @param {string | Bytes} [context]
   * @returns {void}
   */
  verify(proof, publicValues, context = "") {
    const [bytes, label] = [toBytes("proof", proof), textToBytes("context", context)];
    const words = this.#read("publicValues", publicValues);
    this.#handle.call((circuit) => circuit.verify(bytes, words, label));
  }

  /** Frees its tables now. The circuit stays usable, and builds them again if it needs them. */
  free() {
    this.#handle.free();
  }

  /**
   * @param {string} name
   * @param {Signals} signals
   */
  #read(name, signals) {
    const values =
      typeof signals === "string" || isBytes(signals) ? readList(name, signals) : signals;
    return this.#reader.column(name, Array.isArray(values) ? parseStrings(name, values) : values)
      .words;
  }
}
