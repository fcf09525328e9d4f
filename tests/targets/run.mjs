// Runs the checks in a wasm32 module, and writes its proof to standard output.
import { randomFillSync } from "node:crypto";
import { readFileSync, writeSync } from "node:fs";

const bytes = (start, length) => new Uint8Array(instance.exports.memory.buffer, start, length);
const host = {
  fill_random: (start, length) => randomFillSync(bytes(start, length)),
  write: (stream, start, length) => writeSync(stream, bytes(start, length)),
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
instance.exports.run();
