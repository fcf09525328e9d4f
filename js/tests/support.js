// Oracles in plain bigints, and the command line.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PACKAGE = new URL("../pkg/index.js", import.meta.url).href;
export const SECP256K1 = 2n ** 256n - 2n ** 32n - 977n;
export const P256 = 2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n;

export const stored = (path) => readFileSync(join(ROOT, path));

export const range = (length, start = 0) => Array.from({ length }, (_, i) => BigInt(start + i));

/** Seeded values below `p`, among them 0 and `p - 1`. */
export function sample(p, length, seed = 0) {
  return Array.from({ length }, (_, index) => {
    const hash = createHash("shake256", { outputLength: 140 }).update(`${seed} ${index}`);
    return { 1: p - 1n, 2: 0n }[index % 11] ?? BigInt(`0x${hash.digest("hex")}`) % p;
  });
}

export const horner = (coefficients, x, p) =>
  coefficients.reduceRight((sum, coefficient) => (sum * x + coefficient) % p, 0n);

export function schoolbook(a, b, p) {
  const product = Array(a.length + b.length - 1).fill(0n);
  a.forEach((x, i) => b.forEach((y, j) => (product[i + j] = (product[i + j] + x * y) % p)));
  return product;
}

export const toWords = (values, words) =>
  BigUint64Array.from(values.flatMap((value) => range(words).map((i) => value >> (64n * i))));

/** A directory with these files, which is removed at exit. */
export function scratch(files = {}) {
  const directory = mkdtempSync(join(tmpdir(), "ecfft-lde-"));
  process.once("exit", () => rmSync(directory, { recursive: true }));
  for (const [name, data] of Object.entries(files)) writeFileSync(join(directory, name), data);
  return directory;
}

/** The program's output. It throws if the program fails. */
export function run(program, words, options) {
  const { status, stdout, stderr, error } = spawnSync(program, words, {
    encoding: "utf8",
    ...options,
  });
  if (status !== 0)
    throw error ?? new Error(`${program} exited with ${status}: ${stderr}${stdout}`);
  return stdout;
}

/** `words` are separated by spaces. */
export const commandLine = (words, options) =>
  run(process.env.ECFFT_LDE ?? join(ROOT, "target/debug/ecfft-lde"), words.split(" "), options);

/** Runs a module's text in a new node, with these flags. */
export const runScript = (script, flags = [], options = {}) =>
  run(process.execPath, [...flags, "--input-type=module", "--eval", script], options);
