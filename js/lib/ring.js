// The proof of "I hold an ECDSA signature on this message under one of these keys". It shows neither
// the signature nor which key. It is unaudited, and proving is not constant-time.

import { checkKeys, classOf, describe, isBytes, textToBytes, toBytes } from "./arguments.js";
import * as native from "./generated/native.js";
import { call, freshSeed, temporary } from "./runtime.js";

/** @import { Bytes, FreshBytes } from "./arguments.js" */

/**
 * A file of keys in any form that the command line reads, as text or bytes; or a JWK or a JWKS.
 * @typedef {string | Bytes | object} Keys
 */

/**
 * What the prover and the verifier both know.
 * @typedef {object} Statement
 * @property {"secp256k1" | "p256"} curve
 * @property {Keys | readonly Keys[]} keys Their order matters, but not their form.
 * @property {string | Bytes} [message] It is hashed with SHA-256.
 * @property {string | Bytes} [digest] In place of `message`: any 32-byte hash, raw or in hex. The
 *   verifier must compute it itself, since whoever chooses it can make up a signature.
 * @property {string | Bytes} [context] The proof holds for this context only.
 */

/**
 * @param {string} name
 * @param {unknown} keys
 */
function keysToText(name, keys) {
  if (typeof keys === "string") return keys;
  if (classOf(keys) === "Object") return JSON.stringify(keys);
  if (!isBytes(keys)) {
    throw new TypeError(`${name} must be text, bytes or a JWK, not ${describe(keys)}`);
  }
  const bytes = toBytes(name, keys);
  // Two bare coordinates may be any 64 bytes. Every other binary form has a tag below the tab's code.
  if (bytes.length !== 64 && bytes.every((byte) => byte >= 9))
    return new TextDecoder().decode(bytes);
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * Each file with its name. An array's items are files of their own, so that none passes for a header.
 * @param {unknown} keys
 * @returns {[string, Uint8Array][]}
 */
function keysToFiles(keys) {
  if (isBytes(keys)) return [["keys", toBytes("keys", keys)]];
  const encoder = new TextEncoder();
  if (!Array.isArray(keys)) return [["keys", encoder.encode(keysToText("keys", keys))]];
  return Array.from(keys, (key, index) => {
    const name = `keys[${index}]`;
    return [name, encoder.encode(keysToText(name, key))];
  });
}

/**
 * @template T
 * @param {Statement} statement
 * @param {(statement: native.Statement) => T} work
 */
function withStatement(statement, work) {
  checkKeys("statement", statement, ["curve", "keys", "message", "digest", "context"]);
  const { curve, keys, message, digest, context = "" } = statement;
  if (typeof curve !== "string") {
    throw new TypeError(`curve must be "secp256k1" or "p256", not ${describe(curve)}`);
  }
  const isDigest = digest !== undefined;
  if (isDigest === (message !== undefined)) {
    throw new TypeError("statement must have either a message or a digest");
  }
  const signed = isDigest ? textToBytes("digest", digest) : textToBytes("message", message);
  const [files, label] = [keysToFiles(keys), textToBytes("context", context)];
  return call(() => {
    const members = temporary(native.Members.on(curve));
    for (const [name, file] of files) members.read(name, file);
    return work(temporary(native.Statement.read(members, signed, isDigest, label)));
  });
}

/**
 * A proof of the statement.
 * @param {Statement} statement
 * @param {string | Bytes} signature DER, or the 64 bytes of Web Crypto, or 65: raw, in hex or in
 *   Base64. Or a JWT. Keep it secret.
 * @param {{ compact?: boolean }} [options] A compact proof is a third shorter, and takes several
 *   times as long.
 * @returns {FreshBytes}
 */
export function prove(statement, signature, options = {}) {
  checkKeys("options", options, ["compact"]);
  const { compact = false } = options;
  if (typeof compact !== "boolean") {
    throw new TypeError(`compact must be a boolean, not ${describe(compact)}`);
  }
  const [bytes, seed] = [textToBytes("signature", signature), freshSeed()];
  const proof = withStatement(statement, (known) => known.prove(bytes, compact, seed));
  return /** @type {FreshBytes} */ (proof);
}

/**
 * Throws an `Error` with the cause, unless the proof is valid, hiding, and has 100 proven bits.
 * @param {Statement} statement
 * @param {Bytes} proof
 * @returns {void}
 */
export function verify(statement, proof) {
  const bytes = toBytes("proof", proof);
  withStatement(statement, (known) => known.verify(bytes));
}

/**
 * How many keys the signer hides among, and a sentence for each header or column of `keys` that was
 * skipped. With one distinct key, a proof shows who signed.
 * @param {Statement} statement
 * @returns {{ distinctKeys: number, notes: string[] }}
 */
export function inspect(statement) {
  return withStatement(statement, (known) => ({
    distinctKeys: known.distinctKeys(),
    notes: known.notes(),
  }));
}
