// Finding and compiling the WebAssembly module, in node and in a browser.

import { describe, isBytes, toBytes } from "./arguments.js";

/** @typedef {string | URL | Response | import("./arguments.js").Bytes | WebAssembly.Module} Source */

// A module that only declares a function's type, with a 128-bit vector as its result.
const SIMD_PROBE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123]);

/**
 * Reads a file under node, whose `fetch` cannot.
 * @param {string | URL} path
 * @returns {Promise<Uint8Array>}
 */
async function readFile(path) {
  // Bundlers would refuse this import for a browser if they could see the name.
  const name = "node:fs/promises";
  const files = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
  return files.readFile(String(path).startsWith("file:") ? new URL(path) : path);
}

/** @param {Source} source */
async function read(source) {
  if (typeof source === "string" || source instanceof URL) {
    const isNode = Boolean(Reflect.get(globalThis, "process")?.versions?.node);
    if (isNode && !/^(https?|data|blob):/.test(String(source))) return readFile(source);
    source = await fetch(source);
  }
  if (isBytes(source)) return toBytes("source", source);
  if (!(source instanceof Response)) {
    throw new TypeError(`source must be a URL, a Response or bytes, not ${describe(source)}`);
  }
  if (!source.ok) throw new Error(`${source.url} gave the status ${source.status}`);
  return new Uint8Array(await source.arrayBuffer());
}

/**
 * @param {Source} source
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(source) {
  if (source instanceof WebAssembly.Module) return source;
  try {
    return await WebAssembly.compile(/** @type {BufferSource} */ (await read(source)));
  } catch (cause) {
    const message =
      cause instanceof WebAssembly.CompileError && !WebAssembly.validate(SIMD_PROBE)
        ? "this engine lacks WebAssembly SIMD; update it, or build ecfft-lde with `bash js/build --no-simd`"
        : `ecfft-lde cannot load its WebAssembly module (${cause}); give init() the URL or the bytes of "ecfft-lde/module.wasm"`;
    throw new Error(message, { cause });
  }
}
