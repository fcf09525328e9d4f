// Field elements between the forms that users hold and the words that the module takes.

import { classOf, describe, toNatural } from "./arguments.js";
import { checkRoom, outOfMemory } from "./runtime.js";

/** @import { Integer } from "./arguments.js" */

/**
 * Integers from 0 to `p - 1`, or their words: `field.words` for each, lowest first.
 * @typedef {readonly Integer[] | BigUint64Array} Column
 */

/**
 * One column, or an array of rows with a polynomial in each column.
 * @typedef {Column | readonly (readonly Integer[])[] | readonly BigUint64Array[]} Values
 */

/**
 * The result for an argument of the type `V`, whose form it has.
 * @template V
 * @typedef {V extends BigUint64Array ? BigUint64Array
 *   : V extends readonly (Integer | null | undefined)[] ? bigint[]
 *   : V extends readonly (BigUint64Array | null | undefined)[] ? BigUint64Array[]
 *   : bigint[][]} Like
 */

/** An engine whose heap is full ends the process, so a larger array of bigints is refused. */
const MAX_HEAP_BYTES = 2 ** 30;

/**
 * @param {unknown} value
 * @returns {value is BigUint64Array}
 */
function isWords(value) {
  return typeof value === "object" && classOf(value) === "BigUint64Array";
}

/**
 * Words as pairs of numbers, low half first. Reading those allocates no bigints.
 * @param {BigUint64Array} words
 */
function halves(words) {
  return new Uint32Array(words.buffer, words.byteOffset, 2 * words.length);
}

/**
 * @param {bigint} integer
 * @returns {BigUint64Array} As many words as it needs, lowest first.
 */
export function integerToWords(integer) {
  const hex = integer.toString(16);
  return BigUint64Array.from({ length: Math.ceil(hex.length / 16) }, (_, index) => {
    const end = hex.length - 16 * index;
    return BigInt(`0x${hex.slice(Math.max(end - 16, 0), end)}`);
  });
}

/** An argument's checked values, row by row, and the form that it came in. */
export class Table {
  /**
   * @param {Reader} reader
   * @param {BigUint64Array} words
   * @param {{ isWords: boolean, columns?: number }} form Without `columns` it is a flat column.
   */
  constructor(reader, words, form) {
    this.reader = reader;
    this.words = words;
    this.form = form;
    this.width = form.columns ?? 1;
    this.rows = words.length / reader.words / this.width;
  }

  /**
   * Fails unless a result of this many rows fits in this form.
   * @param {number} rows
   */
  checkResult(rows) {
    this.reader.checkResult(rows, this.form);
  }

  /**
   * A result in the same form. The caller's signature gives its type.
   * @param {BigUint64Array} words
   * @returns {any}
   */
  alike(words) {
    return this.reader.write(words, this.form);
  }

  /**
   * The name of the first value that is 0, if there is one.
   * @param {string} name
   */
  findZero(name) {
    const [all, step] = [halves(this.words), 2 * this.reader.words];
    for (let index = 0; index * step < all.length; index++) {
      let half = 0;
      while (half < step && all[index * step + half] === 0) half++;
      if (half < step) continue;
      const row = this.form.columns ? `${name}[${Math.floor(index / this.width)}]` : name;
      return nameValue(row, this.form.columns ? index % this.width : index, this.form.isWords);
    }
    return undefined;
  }
}

/**
 * @param {string} name
 * @param {number} index
 * @param {boolean} isInWords There, `name[index]` would be a word.
 */
function nameValue(name, index, isInWords) {
  return isInWords ? `value ${index} of ${name}` : `${name}[${index}]`;
}

/** Reads and writes the values of one field. */
export class Reader {
  #modulusHalves;

  /** @param {bigint} modulus */
  constructor(modulus) {
    const words = integerToWords(modulus);
    this.modulus = modulus;
    this.words = words.length;
    this.#modulusHalves = halves(words);
  }

  /**
   * The number of values, or of rows.
   * @param {string} name
   * @param {unknown} values
   */
  length(name, values) {
    if (Array.isArray(values)) return values.length;
    if (!isWords(values)) {
      throw new TypeError(`${name} must be an array or a BigUint64Array, not ${describe(values)}`);
    }
    if (values.length % this.words !== 0) {
      throw new RangeError(
        `${name} has ${values.length} words, but each value takes ${this.words}; pad each to that`,
      );
    }
    return values.length / this.words;
  }

  /**
   * One value's words.
   * @param {string} name
   * @param {unknown} value
   */
  element(name, value) {
    const words = new BigUint64Array(this.words);
    this.#store(this.#reduced(name, value), words, 0);
    return words;
  }

  /**
   * @param {string} name
   * @param {unknown} values
   */
  column(name, values) {
    const table = this.table(name, values);
    if (table.form.columns) throw new TypeError(`${name} must be a single column, not rows`);
    return table;
  }

  /**
   * A `BigUint64Array` is not copied, unless rows are picked.
   * @param {string} name
   * @param {any} values
   * @param {ArrayLike<number>} [picked] The rows to take. The others may hold anything.
   */
  table(name, values, picked) {
    const rows = picked?.length ?? this.length(name, values);
    const first = values[picked ? picked[0] : 0];
    const hasColumns = Array.isArray(first) || isWords(first);
    const width = hasColumns ? this.length(`a row of ${name}`, first) : 1;
    if (width === 0) throw new RangeError(`the rows of ${name} are empty; give each a value`);
    checkRoom(name, 8 * this.words * width * rows);

    if (!hasColumns) {
      const isInPlace = isWords(values) && !picked;
      const words = isInPlace ? values : new BigUint64Array(rows * this.words);
      this.#copy(name, values, words, picked);
      return new Table(this, words, { isWords: isWords(values) });
    }
    const step = width * this.words;
    const words = new BigUint64Array(rows * step);
    for (let index = 0; index < rows; index++) {
      const position = picked ? picked[index] : index;
      const [rowName, row] = [`${name}[${position}]`, values[position]];
      const length = this.length(rowName, row);
      if (length !== width) {
        throw new RangeError(`${rowName} has ${length} values, but the first row has ${width}`);
      }
      this.#copy(rowName, row, words.subarray(index * step, (index + 1) * step));
    }
    return new Table(this, words, { isWords: isWords(first), columns: width });
  }

  /**
   * Checks values, and fills `target` with their words.
   * @param {string} name
   * @param {unknown[] | BigUint64Array} source It may be `target` itself.
   * @param {BigUint64Array} target
   * @param {ArrayLike<number>} [picked]
   */
  #copy(name, source, target, picked) {
    const { words, modulus } = this;
    const count = target.length / words;
    if (!isWords(source)) {
      for (let index = 0; index < count; index++) {
        const position = picked ? picked[index] : index;
        const value = source[position];
        // The name is built only for a value that is not plainly right.
        const isPlain = typeof value === "bigint" && value >= 0n && value < modulus;
        const integer = isPlain ? value : this.#reduced(`${name}[${position}]`, value);
        this.#store(integer, target, index * words);
      }
      return;
    }
    if (picked) {
      for (let index = 0; index < count; index++) {
        const start = picked[index] * words;
        target.set(source.subarray(start, start + words), index * words);
      }
    } else if (source !== target) {
      target.set(source);
    }
    const [all, bound] = [halves(target), this.#modulusHalves];
    for (let index = 0; index < count; index++) {
      const start = index * bound.length;
      let half = bound.length - 1;
      while (half > 0 && all[start + half] === bound[half]) half--;
      if (all[start + half] >= bound[half]) {
        throw unreduced(nameValue(name, picked ? picked[index] : index, true));
      }
    }
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  #reduced(name, value) {
    const integer = toNatural(name, value);
    if (integer >= this.modulus) throw unreduced(name);
    return integer;
  }

  /**
   * @param {bigint} integer
   * @param {BigUint64Array} target
   * @param {number} start
   */
  #store(integer, target, start) {
    target[start] = integer;
    for (let word = 1; word < this.words; word++) target[start + word] = integer >>= 64n;
  }

  /**
   * Fails unless a result of this many rows fits in this form.
   * @param {number} rows
   * @param {Table["form"]} form
   */
  checkResult(rows, form) {
    const { columns } = form;
    const count = rows * (columns ?? 1);
    checkRoom("the result", 8 * this.words * count);
    // A bigint has a header and a pointer to it. A row's object takes about twelve words.
    const heapWords = (form.isWords ? 0 : count * (3 + this.words)) + (columns ? 12 * rows : 0);
    if (8 * heapWords > MAX_HEAP_BYTES) {
      throw outOfMemory(`${count} values need the form of a single BigUint64Array`);
    }
  }

  /**
   * @param {BigUint64Array} words Row by row.
   * @param {Table["form"]} form
   * @returns {any}
   */
  write(words, form) {
    const step = (form.columns ?? 1) * this.words;
    const length = words.length / step;
    this.checkResult(length, form);
    const write = (/** @type {BigUint64Array} */ part) =>
      form.isWords ? part : this.#integers(part);
    if (!form.columns) return write(words);
    return Array.from({ length }, (_, row) => write(words.slice(row * step, (row + 1) * step)));
  }

  /**
   * A column as bigints.
   * @param {BigUint64Array} words
   * @returns {bigint[]}
   */
  list(words) {
    return this.write(words, { isWords: false });
  }

  /** @param {BigUint64Array} words */
  #integers(words) {
    const integers = new Array(words.length / this.words);
    for (let index = 0; index < integers.length; index++) {
      const start = index * this.words;
      let integer = words[start + this.words - 1];
      for (let word = this.words - 2; word >= 0; word--) {
        integer = (integer << 64n) | words[start + word];
      }
      integers[index] = integer;
    }
    return integers;
  }
}

/** @param {string} name */
function unreduced(name) {
  return new RangeError(`${name} is not below the modulus; reduce it`);
}
