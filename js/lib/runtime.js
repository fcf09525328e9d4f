// The one WebAssembly instance, and the lifetime of the objects in it.
//
// Rust cannot unwind here, so a failed allocation is a trap, which leaves the instance in an unknown
// state. The instance is then replaced. For that to go unnoticed, a public object keeps what defines
// it in JavaScript, and its native half is only a cache, which a `Handle` can make again.

import { compile } from "./compile.js";
import instantiate, { __wbg_reset_state, reportPanics } from "./generated/native.js";

/** @typedef {{ free(): void }} Native */
/** @typedef {{ native?: Native }} Slot */

// The garbage collector does not run finalizers until the caller yields, and does not feel the
// module's memory. Without this bound, a loop that makes objects would fill that memory.
const MAX_KEPT = 32;

/** WebAssembly's 32-bit allocator grants nothing this large. */
const MAX_BYTES = 2 ** 31;

/** @type {Promise<void> | undefined} */
let loading;
/** @type {"unloaded" | "idle" | "busy" | "broken"} */
let state = "unloaded";
/** Whether no call has run on this instance, so that another would have no more room. */
let isFresh = true;
/** @type {string | undefined} */
let panicMessage;

/**
 * The slots that hold a native object. The one used last comes last.
 * @type {Set<Slot>}
 */
const kept = new Set();
/** @type {Native[]} */
const temporaries = [];
const finalizer = new FinalizationRegistry(release);

/**
 * Loads the WebAssembly module. Await it before any other call; calling it again is harmless.
 * @param {import("./compile.js").Source} [source] The module, if it is not beside this file.
 * @returns {Promise<void>}
 */
export function init(source) {
  loading ??= load(source).catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

/** @param {import("./compile.js").Source} source */
async function load(source = new URL("./generated/native_bg.wasm", import.meta.url)) {
  await instantiate({ module_or_path: await compile(source) });
  start();
}

function start() {
  reportPanics((message) => Boolean((panicMessage = message)));
  [state, isFresh, panicMessage] = ["idle", true, undefined];
}

function restart() {
  state = "broken";
  for (const slot of kept) slot.native = undefined;
  kept.clear();
  temporaries.length = 0;
  __wbg_reset_state();
  start();
}

/** @param {Slot} slot */
function release(slot) {
  kept.delete(slot);
  slot.native?.free();
  slot.native = undefined;
}

function tidy() {
  for (const native of temporaries.splice(0)) native.free();
  for (const slot of kept) {
    if (kept.size <= MAX_KEPT) break;
    release(slot);
  }
  [state, isFresh] = ["idle", false];
}

function checkIdle() {
  if (state === "broken") restart();
  if (state === "unloaded") throw new Error("ecfft-lde is not loaded yet; `await init()` first");
  if (state === "busy") throw new Error("onProgress cannot call ecfft-lde; wait for the proof");
}

/**
 * @param {string} detail
 * @param {unknown} [cause]
 */
export function outOfMemory(detail, cause) {
  const message = `out of memory (${detail}); use a smaller size, or fewer columns at a time`;
  return Object.assign(new RangeError(message, { cause }), { code: "ERR_OUT_OF_MEMORY" });
}

/**
 * Fails for an argument or a result that no instance could hold.
 * @param {string} name
 * @param {number} bytes
 */
export function checkRoom(name, bytes) {
  if (bytes >= MAX_BYTES) throw outOfMemory(`${name} would take 2 GiB or more`);
}

/**
 * What to tell the user of a trap, or of a failed allocation.
 * @param {unknown} error
 */
function diagnose(error) {
  if (error instanceof RangeError) return outOfMemory(error.message, error);
  const isAbort = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  if (isAbort && (panicMessage === undefined || panicMessage.endsWith("capacity overflow"))) {
    return outOfMemory("an allocation failed", error);
  }
  const message = `a bug in ecfft-lde; please report it: ${panicMessage ?? error}`;
  return new Error(message, { cause: error });
}

/**
 * Runs `work`, which calls the module. If other objects' tables left it no room, it runs once more
 * without them. Check the arguments first: only the module's own refusals pass through unchanged.
 * @template T
 * @param {() => T} work
 * @returns {T}
 */
export function call(work) {
  checkIdle();
  const wasFresh = isFresh;
  state = "busy";
  try {
    const result = work();
    tidy();
    return result;
  } catch (error) {
    if (error instanceof Error && error.name === "Error") {
      tidy();
      throw error;
    }
    const failure = diagnose(error);
    restart();
    if (failure instanceof RangeError && !wasFresh) return call(work);
    throw failure;
  }
}

/**
 * Frees `native` when the current `call` ends.
 * @template {Native} T
 * @param {T} native
 */
export function temporary(native) {
  temporaries.push(native);
  return native;
}

/**
 * A native object that is made when it is needed.
 * @template {Native} T
 */
export class Handle {
  /** @type {{ native?: T }} */
  #slot = {};
  #make;

  /** @param {() => T} make It must not read anything that the user can change. */
  constructor(make) {
    this.#make = make;
    finalizer.register(this, this.#slot);
  }

  /** The object, which is valid until the current `call` ends. */
  get() {
    const native = (this.#slot.native ??= this.#make());
    kept.delete(this.#slot);
    kept.add(this.#slot);
    return native;
  }

  /**
   * @template R
   * @param {(native: T) => R} work
   */
  call(work) {
    return call(() => work(this.get()));
  }

  free() {
    checkIdle();
    release(this.#slot);
  }
}

/** 32 bytes for the module's generator. */
export function freshSeed() {
  return crypto.getRandomValues(new Uint8Array(32));
}
