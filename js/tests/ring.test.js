import assert from "node:assert/strict";
import { createECDH, createHash } from "node:crypto";
import { test } from "node:test";

import init, { ring } from "../pkg/index.js";
import { stored } from "./support.js";

await init();

const example = (name) => stored(`examples/ring/data/${name}`);
const message = example("message.txt");

for (const curve of ["secp256k1", "p256"]) {
  const statement = { curve, keys: example(`${curve}-keys.pem`), message, context: "vote" };

  test(`release 0.2's proof on ${curve} verifies, for its statement only`, () => {
    const golden = stored(`crates/signatures/tests/data/${curve}-0.2.proof`);
    assert.equal(ring.verify(statement, golden), undefined);
    const digest = createHash("sha256").update(message).digest("hex");
    ring.verify({ ...statement, message: undefined, digest }, golden);
    assert.throws(() => ring.verify({ ...statement, context: "veto" }, golden), Error);
    assert.throws(() => ring.verify({ ...statement, message: "other" }, golden), Error);
    assert.throws(() => ring.verify(statement, golden.subarray(0, 5000)), Error);
  });

  test(`OpenSSL's signature on ${curve} is proved, with fresh masks`, () => {
    const proofs = [0, 1].map(() => ring.prove(statement, example(`${curve}.sig`)));
    assert.notDeepEqual(...proofs);
    for (const proof of proofs) ring.verify(statement, proof);
  });
}

test("Web Crypto's keys and signatures are read, and the keys' form does not matter", async () => {
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const pairs = await Promise.all(
    [0, 1, 2].map(() => crypto.subtle.generateKey(algorithm, true, ["sign", "verify"])),
  );
  const exported = (form) =>
    Promise.all(pairs.map((pair) => crypto.subtle.exportKey(form, pair.publicKey)));
  const [jwk, raw, spki] = await Promise.all(["jwk", "raw", "spki"].map(exported));
  const signature = await crypto.subtle.sign(algorithm, pairs[1].privateKey, message);
  const statement = (keys) => ({ curve: "p256", keys, message });

  const proof = ring.prove(statement(jwk), signature);
  for (const keys of [
    { keys: jwk },
    raw,
    spki,
    [raw[0], Buffer.from(JSON.stringify(jwk[1])), spki[2]],
  ]) {
    ring.verify(statement(keys), proof);
  }
  const compact = ring.prove(statement(raw), signature, { compact: true });
  assert(compact.length < 0.8 * proof.length);
  ring.verify(statement(jwk), compact);

  const headed = `public key\n${JSON.stringify(jwk[1])}`;
  assert.deepEqual(ring.inspect(statement([raw[0], spki[0], headed])), {
    distinctKeys: 2,
    notes: ["keys[2]: line 1 is skipped as a header"],
  });
  for (const noKey of ["alice.pem", "# Alice", Buffer.alloc(20, 0xe9), Buffer.alloc(32, 0x2e)]) {
    assert.throws(() => ring.prove(statement([noKey, raw[1]]), signature), /keys\[0\]/);
  }
  assert.throws(() => ring.verify(statement(jwk.toReversed()), proof), Error);
  assert.throws(() => ring.prove(statement([jwk[0], jwk[2]]), signature), /under any listed key/);
  assert.throws(
    () => ring.inspect(statement([pairs[0].publicKey])),
    /keys\[0\] must be .* not a CryptoKey/,
  );
});

test("bare coordinates that could pass for text are read as a key", () => {
  const key = createECDH("prime256v1");
  const coordinates = (secret) => {
    key.setPrivateKey(Buffer.of(secret));
    return key.getPublicKey().subarray(1);
  };
  const keys = Array.from({ length: 60 }, (_, index) => coordinates(index + 1));
  assert(keys.some((bytes) => bytes.every((byte) => byte >= 9)));
  assert.deepEqual(ring.inspect({ curve: "p256", keys, message }), { distinctKeys: 60, notes: [] });
});

test("a bad statement throws an error that names its part", () => {
  const statement = { curve: "p256", keys: example("p256-keys.pem"), message };
  const refusals = [
    [{ curve: "ed25519" }, /curve must be .* not "ed25519"/],
    [{ curve: "secp256k1" }, /keys: .* not on secp256k1/],
    [{ keys: [] }, /keys: .*keys/],
    [{ keys: [statement.keys, " "] }, /keys\[1\] holds no key/],
    [{ digest: "00" }, /either a message or a digest/],
    [{ digest: "00", message: undefined }, /digest: /],
    [{ contxt: "vote" }, /unknown key "contxt"/],
  ];
  for (const [change, cause] of refusals)
    assert.throws(() => ring.inspect({ ...statement, ...change }), cause);
  assert.throws(() => ring.prove(statement, "nonsense"), /signature: /);
});
