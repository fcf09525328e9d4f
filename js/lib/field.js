// A prime field, and the polynomials over it.

import { checkKeys, toCount, toJsonText, toNatural } from "./arguments.js";
import { ReedSolomon } from "./code.js";
import * as native from "./generated/native.js";
import { PointSet } from "./points.js";
import { Handle, call, freshSeed, temporary } from "./runtime.js";
import { Reader, integerToWords } from "./values.js";

/** @import { Bytes, Integer } from "./arguments.js" */
/** @import { Column, Like, Table, Values } from "./values.js" */

/** No field has a curve this large. */
const MAX_LOG_SIZE = 1024;

/**
 * @param {Table} a
 * @param {Table} b
 */
function mismatch(a, b) {
  const [left, right] = [a, b].map((table) => `${table.rows} rows of ${table.width}`);
  return new RangeError(`a has ${left} and b has ${right}; give both the same shape`);
}

/**
 * The integers modulo an odd prime of up to 1,024 bits.
 *
 * A result has the form of the first argument. Coefficients come lowest first, and a polynomial
 * that is returned has no zeros on top, unless it is interpolated. A field keeps the tables that it
 * builds, so make one and reuse it.
 */
export class Field {
  #reader;
  #handle;

  /**
   * @param {Integer | string} modulus The prime, a name such as `"secp256k1"`, or an expression such
   *   as `"2^255 - 19"`. A curve's bare name means its base field: circom's and Ethereum's data lie
   *   in `"bn254-scalar"` and `"bls12-381-scalar"`.
   * @param {{ logSize?: number }} [options] If the default curve has fewer than `2 ** logSize`
   *   points, this searches for another, which has other points.
   */
  constructor(modulus, options = {}) {
    checkKeys("options", options, ["logSize"]);
    const text =
      typeof modulus === "string" ? modulus : `0x${toNatural("modulus", modulus).toString(16)}`;
    this.#handle = new Handle(() => native.Field.parse(text));
    this.#reader = new Reader(BigInt(this.#handle.call((field) => field.modulus())));
    if (options.logSize !== undefined) {
      const logSize = toCount("logSize", options.logSize, 0, MAX_LOG_SIZE);
      const larger = this.#handle.call((field) => field.largerCurve(logSize));
      if (larger !== undefined) this.#useCurve(larger);
    }
  }

  /** @param {string} json */
  #useCurve(json) {
    this.#handle.free();
    this.#handle = new Handle(() => native.Field.fromCurve(json));
  }

  /**
   * The field of a curve, from `curveJson` or the command line's `find-curve`.
   * @param {string | Bytes} json
   */
  static fromCurve(json) {
    const text = toJsonText("json", json);
    const field = new Field(call(() => temporary(native.Field.fromCurve(text)).modulus()));
    field.#useCurve(text);
    return field;
  }

  /** The curve, as `Field.fromCurve` and the command line's `--curve` read it. */
  curveJson() {
    return this.#handle.call((field) => field.curveJson());
  }

  /** The prime. */
  get modulus() {
    return this.#reader.modulus;
  }

  /** The 64-bit words that a value takes in a `BigUint64Array`. */
  get words() {
    return this.#reader.words;
  }

  /** Frees its tables now. The field stays usable, and builds them again if it needs them. */
  free() {
    this.#handle.free();
  }

  /**
   * The curve's `size` points, a power of two. Every second one gives half the size.
   * @param {number} size
   */
  points(size) {
    const count = toCount("size", size);
    this.#reader.checkResult(count, { isWords: false });
    return this.#reader.list(this.#handle.call((field) => field.points(count)));
  }

  /**
   * From a polynomial's values at `points(n)` to its values at `points(blowup * n)`. Both numbers
   * are powers of two, and row `blowup * i` of the result is row `i` of `values`.
   * @template {Values} V
   * @param {V} values
   * @param {number} [blowup]
   * @returns {Like<V>}
   */
  extend(values, blowup = 8) {
    const [table, factor] = [this.#reader.table("values", values), toCount("blowup", blowup)];
    table.checkResult(table.rows * factor);
    return table.alike(
      this.#handle.call((field) => field.extend(table.words, table.width, factor)),
    );
  }

  /**
   * A polynomial's values at any `points`. By default they are the curve's, as many as the next
   * power of two.
   * @template {Values} V
   * @param {V} coefficients
   * @param {Column} [points]
   * @returns {Like<V>}
   */
  evaluate(coefficients, points) {
    return this.#transform("evaluate", this.#reader.table("coefficients", coefficients), points);
  }

  /**
   * One coefficient a point, of the polynomial with these values at distinct `points`. By default
   * they are the curve's.
   * @template {Values} V
   * @param {V} values
   * @param {Column} [points]
   * @returns {Like<V>}
   */
  interpolate(values, points) {
    return this.#transform("interpolate", this.#reader.table("values", values), points);
  }

  /**
   * @param {"evaluate" | "interpolate"} method
   * @param {Table} table
   * @param {Column} [points]
   */
  #transform(method, table, points) {
    const own = points === undefined ? undefined : this.#reader.column("points", points);
    const result = this.#handle.call((field) => {
      const domain = own ? temporary(native.PointSet.of(field, own.words)) : field;
      return domain[method](table.words, table.width);
    });
    return table.alike(result);
  }

  /**
   * The weights that take a polynomial's values at distinct `points` to its value `at`. They hold
   * for every degree below the number of points.
   * @template {Column} V
   * @param {V} points
   * @param {Integer} [at]
   * @returns {Like<V>}
   */
  lagrange(points, at = 0n) {
    const place = this.#reader.element("at", at);
    return this.#onOne("points", points, (field, words) =>
      temporary(native.PointSet.of(field, words)).lagrange(place),
    );
  }

  /**
   * These points, for many calls. The set keeps the tables that its first calls build.
   * @param {Column} points
   */
  pointSet(points) {
    return new PointSet(this.#handle, this.#reader.column("points", points));
  }

  /**
   * The code of `size` values, any `messageSize` of which give the message.
   * @param {number} size
   * @param {number} messageSize
   * @param {Column} [points] `size` distinct ones. By default the curve's, which are faster.
   * @returns {ReedSolomon<Field>}
   */
  reedSolomon(size, messageSize, points) {
    const owner = { field: this, reader: this.#reader, handle: this.#handle };
    return new ReedSolomon(owner, size, messageSize, points);
  }

  /**
   * The product of two polynomials.
   * @template {Column} V
   * @param {V} a
   * @param {Column} b
   * @returns {Like<V>}
   */
  multiply(a, b) {
    return this.#onTwo("multiply", a, b);
  }

  /**
   * The quotient and the remainder of `a` by `b`.
   * @template {Column} V
   * @param {V} a
   * @param {Column} b
   * @returns {[quotient: Like<V>, remainder: Like<V>]}
   */
  divmod(a, b) {
    return this.#onTwo("divmod", a, b);
  }

  /**
   * The monic greatest common divisor. It is empty if both polynomials are zero.
   * @template {Column} V
   * @param {V} a
   * @param {Column} b
   * @returns {Like<V>}
   */
  gcd(a, b) {
    return this.#onTwo("gcd", a, b);
  }

  /**
   * The gcd `g = u*a + v*b`, with the least degrees possible.
   * @template {Column} V
   * @param {V} a
   * @param {Column} b
   * @returns {[g: Like<V>, u: Like<V>, v: Like<V>]}
   */
  xgcd(a, b) {
    return this.#onTwo("xgcd", a, b);
  }

  /**
   * The remainder of `a ** exponent` by the polynomial `modulus`.
   * @template {Column} V
   * @param {V} a
   * @param {Integer} exponent
   * @param {Column} modulus
   * @returns {Like<V>}
   */
  powmod(a, exponent, modulus) {
    const power = integerToWords(toNatural("exponent", exponent));
    const divisor = this.#reader.column("modulus", modulus).words;
    return this.#onOne("a", a, (field, words) => field.powmod(words, power, divisor));
  }

  /**
   * The inverse of `a` modulo `X ** count`. Its constant term must not be 0.
   * @template {Column} V
   * @param {V} a
   * @param {number} count
   * @returns {Like<V>}
   */
  inverseSeries(a, count) {
    const terms = toCount("count", count);
    return this.#onOne("a", a, (field, words) => field.inverseSeries(words, terms));
  }

  /**
   * The product of `X - root`. Roots may repeat.
   * @template {Column} V
   * @param {V} roots
   * @returns {Like<V>}
   */
  fromRoots(roots) {
    return this.#onOne("roots", roots, (field, words) => field.fromRoots(words));
  }

  /**
   * The roots in the field, each once, in increasing order. `a` must not be zero.
   * @template {Column} V
   * @param {V} a
   * @returns {Like<V>}
   */
  roots(a) {
    return this.#onOne("a", a, (field, words) => field.roots(words));
  }

  /**
   * @param {string} name
   * @param {Column} values
   * @param {(field: native.Field, words: BigUint64Array) => BigUint64Array} work
   */
  #onOne(name, values, work) {
    const table = this.#reader.column(name, values);
    return table.alike(this.#handle.call((field) => work(field, table.words)));
  }

  /**
   * @param {"multiply" | "divmod" | "gcd" | "xgcd"} method
   * @param {Column} a
   * @param {Column} b
   */
  #onTwo(method, a, b) {
    const [left, right] = [this.#reader.column("a", a), this.#reader.column("b", b)];
    const result = this.#handle.call((field) => field[method](left.words, right.words));
    return Array.isArray(result) ? result.map((words) => left.alike(words)) : left.alike(result);
  }

  /**
   * The sums, value by value.
   * @template {Values} V
   * @param {V} a
   * @param {Values | Integer} b It has the rows and columns of `a`, or is one integer.
   * @returns {Like<V>}
   */
  add(a, b) {
    return this.#combine(native.Operation.Add, a, b);
  }

  /**
   * The differences, value by value.
   * @template {Values} V
   * @param {V} a
   * @param {Values | Integer} b It has the rows and columns of `a`, or is one integer.
   * @returns {Like<V>}
   */
  subtract(a, b) {
    return this.#combine(native.Operation.Subtract, a, b);
  }

  /**
   * The products, value by value.
   * @template {Values} V
   * @param {V} a
   * @param {Values | Integer} b It has the rows and columns of `a`, or is one integer.
   * @returns {Like<V>}
   */
  times(a, b) {
    return this.#combine(native.Operation.Times, a, b);
  }

  /**
   * @param {native.Operation} operation
   * @param {Values} a
   * @param {Values | Integer} b
   */
  #combine(operation, a, b) {
    const left = this.#reader.table("a", a);
    const right = typeof b === "object" ? this.#reader.table("b", b) : undefined;
    if (right && (right.rows !== left.rows || right.width !== left.width)) {
      throw mismatch(left, right);
    }
    const operand = right?.words ?? this.#reader.element("b", b);
    return left.alike(this.#handle.call((field) => field.combine(operation, left.words, operand)));
  }

  /**
   * The inverse of each value.
   * @template {Values} V
   * @param {V} a
   * @returns {Like<V>}
   */
  inverse(a) {
    const table = this.#reader.table("a", a);
    const zero = table.findZero("a");
    if (zero) throw new RangeError(`${zero} is 0, which has no inverse`);
    return table.alike(this.#handle.call((field) => field.inverse(table.words)));
  }

  /**
   * The sum of the products, value by value. If either argument has columns, there is a sum for
   * each, and a single column pairs with all of the other's.
   * @template {Values} A
   * @template {Values} B
   * @param {A} a
   * @param {B} b
   * @returns {A extends Column ? (B extends Column ? bigint : bigint[]) : bigint[]}
   */
  dot(a, b) {
    const [left, right] = [this.#reader.table("a", a), this.#reader.table("b", b)];
    const widths = new Set([left.form.columns, right.form.columns].filter(Boolean));
    if (left.rows !== right.rows || widths.size > 1) throw mismatch(left, right);
    const sums = this.#reader.list(
      this.#handle.call((field) => field.dot(left.words, left.width, right.words, right.width)),
    );
    return /** @type {any} */ (widths.size > 0 ? sums : sums[0]);
  }

  /**
   * `count` uniform values, from a fresh seed of `crypto.getRandomValues`.
   * @param {number} count
   * @returns {bigint[]}
   */
  random(count) {
    return this.#random(toCount("count", count), { isWords: false });
  }

  /**
   * The same as words: a column, or with `columns` an array of rows.
   * @template {number | undefined} [C=undefined]
   * @param {number} rows
   * @param {C} [columns]
   * @returns {C extends number ? BigUint64Array[] : BigUint64Array}
   */
  randomArray(rows, columns) {
    const width = columns === undefined ? undefined : toCount("columns", columns, 1);
    return this.#random(toCount("rows", rows), { isWords: true, columns: width });
  }

  /**
   * @param {number} rows
   * @param {Table["form"]} form
   */
  #random(rows, form) {
    this.#reader.checkResult(rows, form);
    const [count, seed] = [rows * (form.columns ?? 1), freshSeed()];
    const words = this.#handle.call((field) => field.random(count, seed));
    return this.#reader.write(words, form);
  }

  /**
   * A copy of the values as words: a column, or an array of rows.
   * @template {Values} V
   * @param {V} values
   * @returns {V extends Column ? BigUint64Array : BigUint64Array[]}
   */
  array(values) {
    const { words, form } = this.#reader.table("values", values);
    return this.#reader.write(words === values ? words.slice() : words, { ...form, isWords: true });
  }

  /**
   * The bigints that `array` would turn into these words.
   * @template {Values} V
   * @param {V} array
   * @returns {V extends Column ? bigint[] : bigint[][]}
   */
  integers(array) {
    const { words, form } = this.#reader.table("array", array);
    return this.#reader.write(words, { ...form, isWords: false });
  }
}
