import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { BN254_SCALAR, chain } from "../example/sample.js";
import init, { Circuit, Field } from "../pkg/index.js";
import { P256, commandLine, scratch, stored, toWords } from "./support.js";

await init();

const { r1cs, wtns, witness } = chain(40);
const circuit = Circuit.fromBytes(r1cs);
const { proof, publicValues } = circuit.prove(wtns, "test");

test("the stored proofs of version 1 verify", () => {
  for (const [name, prime, steps, bits] of [
    ["p256", P256, 9000, 100],
    ["bn254-scalar", BN254_SCALAR, 40, 60],
  ]) {
    const files = chain(steps, prime);
    const golden = stored(`tests/data/r1cs-proof-v1-${name}.bin`);
    const loaded = Circuit.fromBytes(files.r1cs, { bits });
    assert.equal(loaded.fieldName, name);
    assert.equal(loaded.verify(golden, [files.witness[1]], "golden"), undefined);
    assert.throws(() => loaded.verify(golden, [files.witness[2]], "golden"), Error);
  }
});

test("proofs pass between the package and the command line", () => {
  for (const prime of [P256, BN254_SCALAR]) {
    const files = chain(3000, prime);
    const loaded = Circuit.fromBytes(files.r1cs);
    const ours = loaded.prove(files.wtns, "café");
    const json = JSON.stringify(ours.publicValues.map(String));
    const cwd = scratch({ r1cs: loaded.toBytes(), wtns: files.wtns, ours: ours.proof, json });
    assert.match(commandLine("r1cs verify --context café r1cs json ours", { cwd }), /is valid/);
    commandLine("r1cs prove --context café r1cs wtns theirs public", { cwd });
    loaded.verify(readFileSync(join(cwd, "theirs")), readFileSync(join(cwd, "public")), "café");

    const info = commandLine("r1cs info r1cs", { cwd });
    const facts = {
      prime: loaded.field.modulus,
      constraints: loaded.constraints,
      wires: loaded.wires,
      "public values": loaded.publicCount,
      terms: loaded.terms,
      digest: Buffer.from(loaded.digest).toString("hex"),
      "proven bits": loaded.bits,
      "proof bytes": loaded.maxProofBytes,
    };
    for (const [name, fact] of Object.entries(facts))
      assert.match(info, RegExp(`^${name}: ${fact}\\b`, "m"));
    assert(loaded.proverMemory > files.wtns.length);
  }
});

test("a witness and public values are read in every form", () => {
  const forms = (values) => {
    const json = JSON.stringify(values.map(String), null, 1);
    const utf16 = Buffer.from(`\ufeff${json}`, "utf16le");
    const files = [Buffer.from(`\ufeff${json}`), utf16, Buffer.from(utf16).swap16(), `[${values}]`];
    return [values, values.map((x) => `0x${x.toString(16)}`), toWords(values, 4), json, ...files];
  };
  for (const form of [wtns.buffer, ...forms(witness)]) {
    assert.deepEqual(circuit.prove(form).publicValues, [witness[1]]);
  }
  for (const form of forms(publicValues)) circuit.verify(proof, form, Buffer.from("test"));
});

test("each proof has fresh masks", () => {
  assert.notDeepEqual(circuit.prove(wtns, "test").proof, proof);
});

test("a circuit may have its own curve, and keeps its own copy of the file", () => {
  const [files, curve] = [chain(40, 2n ** 192n - 2n ** 64n - 1n), new Field("2^192 - 2^64 - 1")];
  const file = Buffer.from(files.r1cs);
  const [prover, verifier] = [curve, curve.curveJson()].map((given) =>
    Circuit.fromBytes(file, { curve: given }),
  );
  file.fill(0);
  verifier.free();
  verifier.verify(prover.prove(files.wtns).proof, [files.witness[1]]);
  assert.throws(() => Circuit.fromBytes(r1cs, { curve }), /not the circuit's prime/);
});

test("progress is reported, and an exception in it stops the proof", () => {
  const stages = [];
  circuit.prove(wtns, "", { onProgress: (stage) => stages.push(stage.split(" ")[0]) });
  assert.deepEqual(stages, ["checking", "committing", "summing", "opening"]);
  const onProgress = () => assert.fail("enough");
  assert.throws(() => circuit.prove(wtns, "", { onProgress }), /enough/);
  assert.throws(() => circuit.prove(wtns, "", { onProgress: () => circuit.free() }), /cannot call/);
  circuit.verify(proof, publicValues, "test");
});

test("wrong inputs and wrong proofs are refused with the cause", () => {
  const weak = Circuit.fromBytes(r1cs, { bits: 60 }).prove(wtns).proof;
  const refusals = [
    [() => Circuit.fromBytes("c.r1cs"), /r1cs must be .* not a string/],
    [() => Circuit.fromBytes(wtns), /no valid .r1cs file/],
    [() => Circuit.fromBytes(r1cs.subarray(0, 999)), /truncated/],
    [() => Circuit.fromBytes(r1cs, { bits: 0 }), /bits must be an integer from 1 to 128/],
    [() => Circuit.fromBytes(chain(2, 2n ** 61n - 1n).r1cs).maxProofBytes, /bits/],
    [() => circuit.prove(r1cs), /no valid .wtns file/],
    [() => circuit.prove(chain(40, P256).wtns), /same prime/],
    [() => circuit.prove(witness.with(7, 1n)), /breaks constraint 4/],
    [() => circuit.prove(witness.slice(1)), /41 values, but the circuit has 42 wires/],
    [() => circuit.prove("c.wtns"), /witness is no valid JSON/],
    [() => circuit.prove(Buffer.from('["1", "77",]')), /no valid JSON \([^7]*\)$/],
    [() => circuit.prove('{"x": 3}'), /witness generator/],
    [() => circuit.prove(wtns, { context: "a" }), /context must be a string or bytes/],
    [() => circuit.prove(wtns, "\ud800"), /context has half of a surrogate pair/],
    [() => circuit.verify(proof, [], "test"), /0 public values/],
    [() => circuit.verify(proof, [""], "test"), /publicValues\[0\] is no whole number/],
    [() => circuit.verify(proof, "[1e3]", "test"), /publicValues\[0\] is no whole number/],
    [
      () => circuit.verify(proof, [witness[1] + BN254_SCALAR], "test"),
      /publicValues\[0\] is not below/,
    ],
    [() => circuit.verify(proof, publicValues, "other"), /proof/],
    [() => circuit.verify(weak, publicValues), /bits/],
    [() => circuit.verify(new Uint8Array(), publicValues), /proof/],
  ];
  for (const [refused, message] of refusals) assert.throws(refused, message, `${refused}`);
});

test("damaged files are refused without a trap", () => {
  const isRefusal = (error) => error.name === "Error" && error.cause === undefined;
  const flipped = (bytes, index) => bytes.with(index, bytes[index] ^ 0x81);
  for (let index = 0; index < proof.length; index += index < 40 ? 1 : 499) {
    assert.throws(() => circuit.verify(flipped(proof, index), publicValues, "test"), isRefusal);
  }
  for (let index = 0; index < 120; index++) {
    assert.throws(() => circuit.prove(flipped(wtns, index)), isRefusal);
    try {
      Circuit.fromBytes(flipped(r1cs, index));
    } catch (error) {
      assert(isRefusal(error), error);
    }
  }
});
