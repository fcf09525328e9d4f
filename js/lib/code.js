// Reed-Solomon codes.

import { describe, toCount } from "./arguments.js";
import * as native from "./generated/native.js";
import { Handle } from "./runtime.js";

/** @import { Integer } from "./arguments.js" */
/** @import { Like, Reader, Values } from "./values.js" */

/**
 * A word in which a lost value, or a lost row, may be `null` or `undefined`.
 * @typedef {BigUint64Array
 *   | readonly (Integer | null | undefined)[]
 *   | readonly (readonly Integer[] | null | undefined)[]
 *   | readonly (BigUint64Array | null | undefined)[]} Received
 */

/**
 * The lost positions, or a mask with an entry for each position.
 * @typedef {Iterable<Integer> | Iterable<boolean>} Lost
 */

/**
 * @param {Lost} lost
 * @param {number} size
 * @returns {Uint8Array} 1 for each lost position.
 */
function readLost(lost, size) {
  if (typeof lost !== "object" || typeof lost?.[Symbol.iterator] !== "function") {
    throw new TypeError(`lost must hold positions or a mask, not ${describe(lost)}`);
  }
  const items = [...lost];
  const neitherForm = () =>
    new TypeError(`lost must hold distinct positions, or be a mask of ${size} booleans`);
  const isBit = (/** @type {unknown} */ item) => [0, 1, 0n, 1n].some((bit) => bit === item);
  // Zeros and ones are a mask if, as positions, they would repeat one.
  const isMask =
    items.some((item) => typeof item === "boolean") ||
    (items.every(isBit) && new Set(items.map(Number)).size < items.length);
  if (isMask) {
    if (items.length !== size || !items.every((item) => typeof item === "boolean" || isBit(item))) {
      throw neitherForm();
    }
    return Uint8Array.from(items, Number);
  }
  const isLost = new Uint8Array(size);
  items.forEach((item, index) => (isLost[toCount(`lost[${index}]`, item, 0, size - 1)] = 1));
  // Such as a mask of 0 and 255.
  if (items.length === size && isLost.includes(0)) {
    throw neitherForm();
  }
  return isLost;
}

/**
 * A systematic code, from `field.reedSolomon`. A codeword holds the values at the code's points of
 * a polynomial of degree below `messageSize`, and starts with the message.
 * @template F The class of its field, whose module imports this one.
 */
export class ReedSolomon {
  #field;
  #reader;
  #size;
  #messageSize;
  #handle;

  /**
   * @param {{ field: F, reader: Reader, handle: Handle<native.Field> }} owner
   * @param {unknown} size
   * @param {unknown} messageSize
   * @param {unknown} points
   */
  constructor({ field, reader, handle }, size, messageSize, points) {
    const n = toCount("size", size, 1);
    const k = toCount("messageSize", messageSize, 1, n);
    reader.checkResult(n, { isWords: true });
    const table = points === undefined ? undefined : reader.column("points", points);
    if (table && table.rows !== n) {
      throw new RangeError(`points has ${table.rows} values, but size is ${n}; give one for each`);
    }
    const words = table?.words.slice();
    this.#field = field;
    this.#reader = reader;
    this.#size = n;
    this.#messageSize = k;
    this.#handle = new Handle(() =>
      words
        ? native.Code.onPoints(handle.get(), words, k)
        : native.Code.onCurve(handle.get(), n, k),
    );
    // Bad points, or a curve that is too small, are reported here and not at the first use.
    this.#handle.call(() => {});
  }

  /** The field of the values. */
  get field() {
    return this.#field;
  }

  /** The number of values in a codeword. */
  get size() {
    return this.#size;
  }

  /** The number of values in a message. */
  get messageSize() {
    return this.#messageSize;
  }

  /**
   * The codeword that starts with `message`.
   * @template {Values} V
   * @param {V} message
   * @returns {Like<V>}
   */
  encode(message) {
    this.#checkLength("message", message, this.#messageSize);
    const table = this.#reader.table("message", message);
    table.checkResult(this.#size);
    return table.alike(this.#handle.call((code) => code.encode(table.words, table.width)));
  }

  /**
   * The message. It throws if too few values survive, or if they disagree.
   * @template {Received} V
   * @param {V} received
   * @param {Lost} [lost]
   * @returns {Like<V>}
   */
  decode(received, lost = []) {
    const { survivors, table } = this.#read(received, lost);
    return table.alike(
      this.#handle.call((code) => code.decode(survivors, table.words, table.width)),
    );
  }

  /**
   * The whole codeword, and the sorted positions that were wrong in any column.
   *
   * It mends `e` wrong and `s` lost values if `2e + s <= size - messageSize`. Past that it throws,
   * or returns another codeword that is within the bound.
   * @template {Received} V
   * @param {V} received
   * @param {Lost} [lost]
   * @returns {[codeword: Like<V>, wrong: number[]]}
   */
  correct(received, lost = []) {
    const { survivors, table } = this.#read(received, lost);
    const [codeword, isWrong] = this.#handle.call((code) =>
      code.correct(survivors, table.words, table.width),
    );
    return [table.alike(codeword), Array.from(survivors.filter((position) => isWrong[position]))];
  }

  /** Frees its tables now. The code stays usable, and builds them again if it needs them. */
  free() {
    this.#handle.free();
  }

  /**
   * @param {string} name
   * @param {unknown} values
   * @param {number} expected
   */
  #checkLength(name, values, expected) {
    const length = this.#reader.length(name, values);
    if (length !== expected) {
      throw new RangeError(`${name} has ${length} values, but this code takes ${expected}`);
    }
  }

  /**
   * The positions that are not lost, and the values there.
   * @param {Received} received
   * @param {Lost} lost
   */
  #read(received, lost) {
    this.#checkLength("received", received, this.#size);
    const isLost = readLost(lost, this.#size);
    const survivors = Uint32Array.from(isLost.keys()).filter(
      (position) => !isLost[position] && (received[position] ?? null) !== null,
    );
    return { survivors, table: this.#reader.table("received", received, survivors) };
  }
}
