// Values as snarkjs writes them: a JSON list of decimal strings.

import { toJsonText } from "./arguments.js";

/** Byte order marks, white space, and the zero bytes of UTF-16. */
const BEFORE_JSON = [0xef, 0xbb, 0xbf, 0xfe, 0xff, 0, 9, 10, 13, 32];

/** More digits than any value has. Reading a bigint takes more than linear time. */
const INTEGER = /^(\d{1,1000}|0x[\da-fA-F]{1,1000})$/;

/** @param {Uint8Array} file */
export function isJson(file) {
  const first = file.find((byte) => !BEFORE_JSON.includes(byte));
  return first !== undefined && "[{".includes(String.fromCharCode(first));
}

/**
 * The items of a JSON list. Numbers come as strings, so that large ones keep their digits.
 * @param {string} name
 * @param {unknown} file Its text or its bytes.
 * @returns {unknown[]}
 */
export function readList(name, file) {
  const text = toJsonText(name, file);
  let items;
  try {
    items = JSON.parse(text);
  } catch (cause) {
    // V8 goes on to quote the text, and a witness is secret.
    const [defect] = /** @type {Error} */ (cause).message.split(/, (?=\.*")/);
    const remedy = typeof file === "string" ? "; give a file's contents, not its path" : "";
    // eslint-disable-next-line preserve-caught-error
    throw new Error(`${name} is no valid JSON (${defect})${remedy}`);
  }
  if (!Array.isArray(items)) {
    throw new Error(
      `${name} is no JSON list of values; if it holds the circuit's inputs, run circom's witness generator on it first`,
    );
  }
  if (!items.some((item) => typeof item === "number")) return items;
  const quote = (/** @type {string} */ token) => (token.startsWith('"') ? token : `"${token}"`);
  return JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, quote));
}

/**
 * `items`, with a bigint in place of each string.
 * @param {string} name
 * @param {unknown[]} items
 */
export function parseStrings(name, items) {
  return items.map((item, index) => {
    if (typeof item !== "string") return item;
    if (INTEGER.test(item.trim())) return BigInt(item);
    throw new RangeError(
      `${name}[${index}] is no whole number from 0 up; write its decimal digits`,
    );
  });
}
