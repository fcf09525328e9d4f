// Loading, running out of memory, and freeing. Each case has a node of its own.

import assert from "node:assert/strict";
import { test } from "node:test";

import { PACKAGE, runScript } from "./support.js";

const PAGE_BYTES = 2 ** 16;

/**
 * Runs the text of `scenario`, so it cannot see this file's variables, apart from `assert`. Its second
 * argument gives the memory of each instance so far.
 */
function inNewNode(scenario, flags) {
  const script = `
    import assert from "node:assert/strict";
    const memories = [];
    const { Instance, instantiate } = WebAssembly;
    const note = (instance) => {
      // node has modules of its own.
      if (instance.exports?.reportPanics) memories.push(instance.exports.memory);
      return instance;
    };
    WebAssembly.instantiate = (...words) => instantiate(...words).then(note);
    WebAssembly.Instance = new Proxy(Instance, { construct: (_, words) => note(new Instance(...words)) });
    await (${scenario})({ ...(await import("${PACKAGE}")), url: "${PACKAGE}" }, memories);`;
  runScript(script, flags);
}

const memoryLimit = (mebibytes) => `--wasm-max-mem-pages=${(mebibytes << 20) / PAGE_BYTES}`;

test("init comes first, may be repeated, and may be tried again after a failure", () => {
  inNewNode(async ({ default: init, Field, url }, memories) => {
    assert.throws(() => new Field(97), /await init\(\)/);
    await assert.rejects(init("missing.wasm"), /cannot load .*missing\.wasm/);
    await assert.rejects(init(new Response("", { status: 404 })), /404/);
    await assert.rejects(init(Buffer.from("<html>")), /cannot load/);
    const { readFile } = await import("node:fs/promises");
    await Promise.all([init(await readFile(new URL("generated/native_bg.wasm", url))), init()]);
    const field = new Field(97);
    await init();
    assert.deepEqual([field.add([96], 2), memories.length], [[1n], 1]);
  });
});

// V8 turns SIMD off on a processor without SSE4.1.
test("an engine without SIMD is told what to do", { skip: process.arch !== "x64" }, () => {
  inNewNode(
    ({ default: init }) => assert.rejects(init(), /lacks .*SIMD.*--no-simd/),
    ["--no-enable-sse4-1"],
  );
});

test("sizes that can never fit are refused", () => {
  inNewNode(async ({ default: init, Field }) => {
    await init();
    const field = new Field("secp256k1");
    const attempts = [
      () => field.points(2 ** 25),
      () => field.random(2 ** 32 - 1),
      () => field.randomArray(2 ** 16, 2 ** 16),
      () => field.extend(field.array([1, 2]), 2 ** 27),
      () => field.inverseSeries([1, 1], 2 ** 31),
      () => field.reedSolomon(2 ** 28, 2),
      () => field.extend(new BigUint64Array(2 ** 28)),
    ];
    for (const attempt of attempts)
      assert.throws(attempt, { code: "ERR_OUT_OF_MEMORY" }, `${attempt}`);
    assert.deepEqual(field.extend([5], 2), [5n, 5n]);
  });
});

test("after memory runs out, by an error or by a trap, all objects still work", () => {
  inNewNode(
    async ({ default: init, Circuit, Field, url }) => {
      await init();
      const { r1cs, wtns } = (await import(new URL("../example/sample.js", url))).chain(10);
      const [field, circuit] = [new Field("secp256k1"), Circuit.fromBytes(r1cs)];
      const [code, set] = [field.reedSolomon(8, 2), field.pointSet([1, 2, 3])];
      const own = new Field("2^64 - 59", { logSize: 17 });
      const results = () => [
        field.extend([3, 1]),
        code.encode([3, 1]),
        set.evaluate([3, 1]),
        own.points(4),
      ];
      const [before, { proof, publicValues }] = [results(), circuit.prove(wtns)];

      const attempts = [
        [() => field.extend(field.array([1, 2]), 2 ** 21), RangeError],
        // Copying this argument in cannot fail with an error.
        [() => field.multiply(new BigUint64Array(2 ** 24), [1]), WebAssembly.RuntimeError],
      ];
      for (const [attempt, cause] of [...attempts, ...attempts]) {
        assert.throws(
          attempt,
          (error) => error.code === "ERR_OUT_OF_MEMORY" && error.cause instanceof cause,
        );
        assert.deepEqual(results(), before);
        circuit.verify(proof, publicValues);
      }
    },
    [memoryLimit(64)],
  );
});

test("other objects' tables give way to a call that needs their room", () => {
  inNewNode(
    async ({ default: init, Field }, memories) => {
      await init();
      const field = new Field("secp256k1");
      const sets = Array.from({ length: 20 }, () => field.pointSet(new BigUint64Array(2 ** 18)));
      for (const set of sets) assert.equal(set.evaluate(field.array([7])).at(-4), 7n);
      assert(memories.length > 1);
    },
    [memoryLimit(32)],
  );
});

test("a loop that never frees nor yields stays in bounded memory", () => {
  inNewNode(async ({ default: init, Field }, memories) => {
    await init();
    const values = new Field("secp256k1").randomArray(256);
    const bytesAfter = (rounds) => {
      for (let round = 0; round < rounds; round++) {
        const field = new Field("secp256k1");
        field.reedSolomon(512, 256).encode(values);
        field.evaluate([1, 2], values);
        assert.throws(() => field.extend(values, 3));
      }
      return memories[0].buffer.byteLength;
    };
    const early = bytesAfter(50);
    assert(bytesAfter(200) < 1.2 * early && memories.length === 1);
  });
});

test("the garbage collector frees tables", () => {
  inNewNode(
    async ({ default: init, Field }, memories) => {
      await init();
      const [field, points, sizes] = [new Field("secp256k1"), new BigUint64Array(2 ** 18), []];
      for (let round = 0; round < 20; round++) {
        field.pointSet(points).evaluate(field.array([7]));
        sizes.push(memories[0].buffer.byteLength);
        globalThis.gc();
        await new Promise((resolve) => setTimeout(resolve, 5));
      }
      assert(sizes.at(-1) < sizes[2] + 4 * points.byteLength, `${sizes}`);
    },
    ["--expose-gc"],
  );
});
