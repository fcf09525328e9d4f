import assert from "node:assert/strict";
import { test } from "node:test";

import init, { Field } from "../pkg/index.js";
import {
  SECP256K1,
  commandLine,
  horner,
  range,
  sample,
  schoolbook,
  stored,
  toWords,
} from "./support.js";

await init();

const PRIMES = [2n ** 31n - 1n, 2n ** 64n - 59n, 2n ** 127n - 1n, SECP256K1, 2n ** 521n - 1n];
const transpose = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));

for (const p of PRIMES) {
  const [field, bits] = [new Field(p), p.toString(2).length];
  const valuesAt = (coefficients, points) => points.map((x) => horner(coefficients, x, p));

  test(`transforms on the curve agree with Horner, at ${bits} bits`, () => {
    assert.deepEqual([field.modulus, field.words], [p, Math.ceil(bits / 64)]);
    for (const size of [1, 2, 128]) {
      const coefficients = sample(p, size);
      const values = valuesAt(coefficients, field.points(size));
      const extended = valuesAt(coefficients, field.points(8 * size));
      assert.deepEqual(field.evaluate(coefficients), values);
      assert.deepEqual(field.interpolate(values), coefficients);
      assert.deepEqual(field.extend(values), extended);
      assert.deepEqual(
        field.extend(toWords(values, field.words), 8),
        toWords(extended, field.words),
      );
    }
    assert.deepEqual(field.evaluate([1, 2, 3]), valuesAt([1n, 2n, 3n], field.points(4)));
    assert.deepEqual(field.interpolate([7, 7, 7, 7]), [7n, 0n, 0n, 0n]);
  });

  test(`rows keep their form, at ${bits} bits`, () => {
    const polynomials = [0, 1, 2].map((seed) => sample(p, 16, seed));
    const rowsAt = (points) => transpose(polynomials.map((column) => valuesAt(column, points)));
    const inWords = (rows) => rows.map((row) => toWords(row, field.words));
    const [rows, extended] = [rowsAt(field.points(16)), rowsAt(field.points(32))];
    assert.deepEqual(field.extend(rows, 2), extended);
    assert.deepEqual(field.extend(inWords(rows), 2), inWords(extended));
    assert.deepEqual(field.interpolate(rows), transpose(polynomials));
    assert.deepEqual(field.evaluate(transpose(polynomials), range(5)), rowsAt(range(5)));
    assert.deepEqual(field.array(rows), inWords(rows));
    assert.deepEqual(field.integers(inWords(rows)), rows);
    assert.deepEqual(field.extend([[5n]], 2), [[5n], [5n]]);
  });

  test(`own points agree with Horner, at ${bits} bits`, () => {
    const [coefficients, points] = [sample(p, 70), range(70, 3).map((x) => x ** 3n)];
    const [values, set] = [valuesAt(coefficients, points), field.pointSet(points)];
    assert.deepEqual([set.points, set.length], [points, 70]);
    assert.deepEqual(set.evaluate(coefficients), values);
    assert.deepEqual(set.interpolate(values), coefficients);
    assert.deepEqual(field.interpolate(values, points), coefficients);
    assert.equal(field.dot(set.lagrange(p - 2n), values), horner(coefficients, p - 2n, p));
    assert.equal(field.dot(field.lagrange(points), values), coefficients[0]);
  });

  test(`polynomials agree with the schoolbook, at ${bits} bits`, () => {
    const [a, b, rest] = [sample(p, 200, 1), [...sample(p, 90, 2), 1n], sample(p, 50, 3)];
    const sum = (long, short) => long.map((x, i) => (x + (short[i] ?? 0n)) % p);
    const product = schoolbook(a, b, p);
    assert.deepEqual(field.multiply(a, toWords(b, field.words)), product);
    assert.deepEqual(field.divmod(sum(product, rest), b), [a, rest]);
    assert.deepEqual(field.gcd(product, schoolbook(rest, b, p)), b);
    const [g, u, v] = field.xgcd(a, rest);
    const combination = sum(schoolbook(u, a, p), schoolbook(v, rest, p));
    assert.deepEqual([g, combination], [[1n], combination.map((_, i) => BigInt(i === 0))]);
    const series = schoolbook(a, field.inverseSeries(a, 30), p);
    assert.deepEqual(series.slice(0, 30), [1n, ...Array(29).fill(0n)]);

    const roots = [0n, 5n, 77n, p - 1n];
    const split = roots.map((root) => [(p - root) % p, 1n]).reduce((x, y) => schoolbook(x, y, p));
    assert.deepEqual(field.fromRoots(roots), split);
    assert.deepEqual(field.roots(split), roots);
    // By Fermat, X^p and X agree at every root.
    assert.deepEqual(field.powmod([0, 1], p, split), [0n, 1n]);
    assert.deepEqual(field.multiply([], [1]), []);
  });

  test(`values combine as bigints do, at ${bits} bits`, () => {
    const [a, b] = [sample(p, 40, 1), sample(p, 40, 2)];
    const operations = {
      add: (x, y) => x + y,
      subtract: (x, y) => x + p - y,
      times: (x, y) => x * y,
    };
    for (const [name, operation] of Object.entries(operations)) {
      assert.deepEqual(
        field[name](a, b),
        a.map((x, i) => operation(x, b[i]) % p),
      );
      assert.deepEqual(field[name]([a], b[0]), [a.map((x) => operation(x, b[0]) % p)]);
    }
    const units = a.filter(Boolean);
    assert(field.inverse(units).every((inverse, i) => (inverse * units[i]) % p === 1n));
    const dot = (x, y) => x.reduce((sum, value, i) => (sum + value * y[i]) % p, 0n);
    assert.equal(field.dot(a, b), dot(a, b));
    assert.deepEqual(field.dot(a, transpose([a, b])), [dot(a, a), dot(a, b)]);
    assert.equal(field.dot([], []), 0n);
  });

  test(`codes mend words, at ${bits} bits`, () => {
    const coefficients = sample(p, 10);
    const [own, onCurve] = [field.reedSolomon(20, 10, range(20, 1)), field.reedSolomon(20, 10)];
    assert.deepEqual(
      own.encode(valuesAt(coefficients, range(10, 1))),
      valuesAt(coefficients, range(20, 1)),
    );
    for (const code of [own, onCurve]) {
      const message = sample(p, 10, 5);
      const codeword = code.encode(message);
      assert.deepEqual([code.size, code.messageSize, code.field === field], [20, 10, true]);
      assert.deepEqual(code.decode(codeword.map((x, i) => (i % 2 ? x : null))), message);
      const received = codeword.with(3, 1234n).with(17, 4321n).with(0, undefined).with(9, -1n);
      assert.deepEqual(code.correct(received, [9]), [codeword, [3, 17]]);
      const [mended, wrong] = code.correct(
        toWords(received.with(0, -1n), field.words),
        new Set([0, 9]),
      );
      assert.deepEqual([mended, wrong], [toWords(codeword, field.words), [3, 17]]);
      const rows = transpose([codeword, codeword]);
      assert.deepEqual(code.correct(rows.with(0, null).with(5, [codeword[5], 1n])), [rows, [5]]);
    }
  });
}

test("the points and an extension are the command line's", () => {
  const numbers = (output) => output.trim().split("\n").map(BigInt);
  for (const name of ["secp256k1", "2^89-1"]) {
    const field = new Field(name);
    const values = sample(field.modulus, 1024);
    const [input, flag] = [values.join("\n"), name.includes("^") ? "--modulus" : "--field"];
    assert.deepEqual(field.points(16), numbers(commandLine(`points ${flag} ${name} --size 16`)));
    assert.deepEqual(
      field.extend(values, 4),
      numbers(commandLine(`extend ${flag} ${name} --blowup 4`, { input })),
    );
  }
});

test("curves are stored, read and searched for", () => {
  const json = stored("tests/data/curve-v1.json");
  assert.deepEqual(JSON.parse(Field.fromCurve(json).curveJson()), JSON.parse(json));
  const larger = new Field("2^64 - 59", { logSize: 18 });
  const found = commandLine("find-curve --modulus 2^64-59 --log-size 18");
  assert.deepEqual(JSON.parse(larger.curveJson()), JSON.parse(found));
  assert.deepEqual(Field.fromCurve(found).points(4), larger.points(4));
  assert.equal(new Field("2^64 - 59").curveJson(), new Field(larger.modulus).curveJson());
  assert.deepEqual(new Field("p256", { logSize: 20 }).points(4), new Field("p256").points(4));
});

test("lost values may be named by a mask", () => {
  const code = new Field(97).reedSolomon(6, 3, range(6, 1));
  for (const lost of [
    [2, 4],
    [false, false, true, false, true, false],
    Uint8Array.of(0, 0, 1, 0, 1, 0),
  ]) {
    assert.deepEqual(code.decode([1, 4, 0, 16, 0, 36], lost), [1n, 4n, 9n]);
  }
});

test("random values cover the field, and do not repeat", () => {
  assert.deepEqual(new Set(new Field(13).random(1000)), new Set(range(13)));
  const field = new Field("secp256k1");
  const values = [...field.random(50), ...field.integers(field.randomArray(50))];
  assert.equal(new Set([...values, ...field.integers(field.randomArray(10, 5)).flat()]).size, 150);
});

test("objects keep their own copies of what defines them", () => {
  const [field, points] = [new Field(97), BigUint64Array.of(9n, 1n, 2n, 3n).subarray(1)];
  const [set, code, copy] = [
    field.pointSet(points),
    field.reedSolomon(3, 2, points),
    field.array(points),
  ];
  points.fill(0n);
  for (const object of [field, set, code]) object.free();
  assert.deepEqual([set.evaluate([0, 2]), code.encode([2, 4])], Array(2).fill([2n, 4n, 6n]));
  assert.deepEqual(copy, BigUint64Array.of(1n, 2n, 3n));
});

test("a bad value throws an error that names it, and the field stays usable", () => {
  const field = new Field("secp256k1");
  const code = field.reedSolomon(4, 2, range(4));
  const refusals = [
    [() => new Field(561n), /invalid modulus/],
    [() => new Field("secp"), /invalid modulus/],
    [() => new Field(2 ** 61 - 1), /modulus is .* no safe integer/],
    [() => new Field(), /modulus must be .* not undefined/],
    [() => new Field(97, { logsize: 2 }), /unknown key "logsize"/],
    [() => Field.fromCurve("{}"), /no curve/],
    [() => new Field("2^127 - 1").points(2 ** 20), /logSize: 20/],
    [() => field.points(3), /3 is not a power of two/],
    [() => field.points(2 ** 32 + 4), /size must be .* not 4294967300/],
    [() => field.points("4"), /size must be .* not a string/],
    [() => field.extend([1, 2], 2.5), /blowup must be .* not 2.5/],
    [() => field.extend([1, 2], 3), /blowup 3/],
    [() => field.extend([]), /size 0/],
    [() => field.extend([1n, SECP256K1]), /values\[1\] is not below the modulus/],
    [() => field.extend([1n, 2n ** 256n + 1n]), /values\[1\] is not below the modulus/],
    [() => field.extend(toWords([SECP256K1 - 1n, SECP256K1], 4)), /value 1 of values is not below/],
    [() => field.extend([1n, -1n]), /values\[1\] is negative/],
    [() => field.extend([1n, "2"]), /values\[1\] must be .* not a string/],
    [() => field.extend([1n, 0.5]), /values\[1\] is 0.5/],
    [() => field.extend(new Array(2)), /values\[0\] must be .* not undefined/],
    [() => field.extend("12"), /values must be .* not a string/],
    [() => field.extend(null), /values must be .* not null/],
    [() => field.extend(new Uint8Array(32)), /not a Uint8Array/],
    [() => field.extend(new BigUint64Array(6)), /6 words, but each value takes 4/],
    [() => field.extend([[1, 2], [3]]), /values\[1\] has 1 values, but the first row has 2/],
    [() => field.extend([[1], [-3]]), /values\[1\]\[0\] is negative/],
    [() => field.extend([[], []]), /rows of values are empty/],
    [() => field.multiply([1], [[1]]), /b must be a single column/],
    [() => field.divmod([1], [0]), /zero polynomial/],
    [() => field.powmod([1], -1, [1, 1]), /exponent is negative/],
    [() => field.add([1, 2], [1]), /a has 2 rows of 1 and b has 1 rows of 1/],
    [() => field.add([1], SECP256K1), /b is not below the modulus/],
    [() => field.dot([[1, 2]], [[1, 2, 3]]), /same shape/],
    [
      () =>
        field.inverse([
          [1, 2],
          [0, 3],
        ]),
      /a\[1\]\[0\] is 0/,
    ],
    [() => field.interpolate([1, 2], [5, 5]), /entries 0 and 1 are the same point/],
    [() => field.lagrange([1, 2], -1), /at is negative/],
    [() => field.reedSolomon(4, 5), /messageSize must be an integer from 1 to 4, not 5/],
    [() => field.reedSolomon(4, 2, [1, 2]), /points has 2 values, but size is 4/],
    [() => code.encode([1]), /message has 1 values, but this code takes 2/],
    [() => code.decode([null, null, null, null]), /only 0 values survive/],
    [() => code.decode([0, 1, 2, 4]), /disagree/],
    [() => code.decode([null, 1, 2, -3]), /received\[3\] is negative/],
    [() => code.decode([0, 1, 2, 3], [0, 0, 2, 0]), /distinct positions, or be a mask/],
    [() => code.decode([0, 1, 2, 3], [4]), /lost\[0\] must be an integer from 0 to 3/],
    [() => code.decode([0, 1, 2, 3], [true]), /mask of 4 booleans/],
  ];
  for (const [refused, message] of refusals) {
    assert.throws(
      refused,
      (error) => error instanceof Error && message.test(error.message),
      `${refused}`,
    );
  }
  assert.deepEqual(field.multiply([1, 1], [1, 1]), [1n, 2n, 1n]);
});
