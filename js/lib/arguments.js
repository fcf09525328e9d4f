// Checks of single arguments. The module would silently wrap or coerce what they refuse.

/** @typedef {Uint8Array | ArrayBuffer} Bytes A node `Buffer` is a `Uint8Array`. */
/**
 * A `Uint8Array<ArrayBuffer>`, as `Blob` and `fetch` demand, spelt so that older TypeScript reads it.
 * @typedef {ReturnType<Uint8Array["slice"]>} FreshBytes
 */
/** @typedef {bigint | number} Integer A number must be a safe integer. */

const MAX_COUNT = 2 ** 32 - 1;
/** The module's allocator grants nothing larger. */
const MAX_BYTES = 2 ** 31 - 1;

/**
 * An object's class. Unlike `instanceof`, it knows objects from other realms, such as a frame's.
 * @param {unknown} value
 */
export function classOf(value) {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/**
 * A value's type, for an error. It never quotes the value, which may be a secret.
 * @param {unknown} value
 */
export function describe(value) {
  if (value === null || value === undefined) return String(value);
  const type = typeof value === "object" ? classOf(value) : typeof value;
  return `${/^[AEIO]/.test(type) ? "an" : "a"} ${type}`;
}

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {bigint}
 */
export function toNatural(name, value) {
  if (typeof value !== "bigint" && typeof value !== "number") {
    throw new TypeError(`${name} must be a bigint or a number, not ${describe(value)}`);
  }
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    throw new RangeError(`${name} is ${value}, which is no safe integer; use a bigint`);
  }
  if (value < 0) throw new RangeError(`${name} is negative; it must be 0 or more`);
  return BigInt(value);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function toCount(name, value, least = 0, most = MAX_COUNT) {
  const isNumeric = typeof value === "bigint" || typeof value === "number";
  const count = isNumeric ? Number(value) : NaN;
  if (Number.isInteger(count) && count >= least && count <= most) return count;
  const demand = `${name} must be an integer from ${least} to ${most}`;
  throw isNumeric
    ? new RangeError(`${demand}, not ${value}`)
    : new TypeError(`${demand}, not ${describe(value)}`);
}

/**
 * @param {unknown} value
 * @returns {value is Bytes}
 */
export function isBytes(value) {
  return ["Uint8Array", "ArrayBuffer"].includes(classOf(value));
}

/**
 * The same memory, not a copy.
 * @param {string} name
 * @param {unknown} value
 * @returns {Uint8Array}
 */
export function toBytes(name, value) {
  if (!isBytes(value)) {
    throw new TypeError(`${name} must be a Uint8Array or an ArrayBuffer, not ${describe(value)}`);
  }
  if (value.byteLength > MAX_BYTES) throw new RangeError(`${name} must be smaller than 2 GiB`);
  return ArrayBuffer.isView(value) ? value : new Uint8Array(value);
}

/**
 * Bytes, or a string's UTF-8.
 * @param {string} name
 * @param {unknown} value
 */
export function textToBytes(name, value) {
  if (isBytes(value)) return toBytes(name, value);
  if (typeof value !== "string") {
    throw new TypeError(`${name} must be a string or bytes, not ${describe(value)}`);
  }
  // The encoder would give all such halves the same bytes, and so two contexts the same proofs.
  if (/\p{Surrogate}/u.test(value)) {
    throw new RangeError(`${name} has half of a surrogate pair, which has no UTF-8; pass bytes`);
  }
  return new TextEncoder().encode(value);
}

/**
 * The text of a JSON file, in UTF-8 or UTF-16, without its byte order mark.
 * @param {string} name
 * @param {unknown} file
 */
export function toJsonText(name, file) {
  if (typeof file === "string") return file.replace(/^\ufeff/, "");
  const bytes = textToBytes(name, file);
  // JSON starts with an ASCII character, so in UTF-16 one of its first two bytes is 0.
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0;
  return new TextDecoder(isBigEndian ? "utf-16be" : isLittleEndian ? "utf-16le" : "utf-8").decode(
    bytes,
  );
}

/**
 * Refuses anything but an object with some of these keys, since a misspelt one would be ignored.
 * @param {string} name
 * @param {unknown} value
 * @param {string[]} keys
 */
export function checkKeys(name, value, keys) {
  const form = `{ ${keys.join(", ")} }`;
  if (classOf(value) !== "Object") {
    throw new TypeError(`${name} must be an object ${form}, not ${describe(value)}`);
  }
  const unknown = Object.keys(Object(value)).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`${name} has the unknown key "${unknown}"; it takes ${form}`);
  }
}
