// Times EXTEND against ark-poly's radix-2 FFT. Both are in the module that `js/race` builds.

import instantiate, { Race } from "./generated/race.js";
import { compare } from "./timing.js";

export const MODULE = new URL("./generated/race_bg.wasm", import.meta.url);

/** @param {URL | BufferSource} module */
export const load = (module) => instantiate({ module_or_path: module });

/**
 * Both sides' milliseconds for `2 ** logSize` points. It throws if EXTEND's result is wrong.
 * @param {string} field
 * @param {number} logSize
 * @param {number} duration The least milliseconds to measure for.
 */
export async function lap(field, logSize, duration) {
  const race = new Race(field, logSize);
  try {
    const times = await compare(
      () => race.extend(),
      () => race.radix2(),
      duration,
    );
    if (!race.isRight()) throw new Error("EXTEND gave a wrong result; please report it");
    return { logSize, ...times };
  } finally {
    race.free();
  }
}
