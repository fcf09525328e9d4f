// Points that are prepared once.

import * as native from "./generated/native.js";
import { Handle } from "./runtime.js";

/** @import { Integer } from "./arguments.js" */
/** @import { Like, Table, Values } from "./values.js" */

/**
 * Points, from `field.pointSet`, with the tables that calls on them have built. For evaluation the
 * points may repeat.
 */
export class PointSet {
  #reader;
  #words;
  #handle;

  /**
   * @param {Handle<native.Field>} field
   * @param {Table} points
   */
  constructor(field, points) {
    const words = points.words.slice();
    this.#reader = points.reader;
    this.#words = words;
    this.#handle = new Handle(() => native.PointSet.of(field.get(), words));
  }

  /** The points, in the order given. */
  get points() {
    return this.#reader.list(this.#words);
  }

  /** The number of points. */
  get length() {
    return this.#words.length / this.#reader.words;
  }

  /**
   * A polynomial's value at each point, from its coefficients, lowest first.
   * @template {Values} V
   * @param {V} coefficients
   * @returns {Like<V>}
   */
  evaluate(coefficients) {
    const table = this.#reader.table("coefficients", coefficients);
    table.checkResult(this.length);
    return table.alike(this.#handle.call((set) => set.evaluate(table.words, table.width)));
  }

  /**
   * One coefficient a point, lowest first, of the polynomial with these values there.
   * @template {Values} V
   * @param {V} values
   * @returns {Like<V>}
   */
  interpolate(values) {
    const table = this.#reader.table("values", values);
    return table.alike(this.#handle.call((set) => set.interpolate(table.words, table.width)));
  }

  /**
   * The weights that take a polynomial's values at the points to its value `at`.
   * @param {Integer} [at]
   */
  lagrange(at = 0n) {
    const place = this.#reader.element("at", at);
    return this.#reader.list(this.#handle.call((set) => set.lagrange(place)));
  }

  /** Frees its tables now. The set stays usable, and builds them again if it needs them. */
  free() {
    this.#handle.free();
  }
}
