// tsc checks that each result has exactly the type that its arguments give it. It is never run.

import init, { Circuit, Field, ring, type PointSet, type ReedSolomon } from "../pkg/index.js";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void;

await init();
const field = new Field("secp256k1");
const words = field.array([1n, 2n]);
const code: ReedSolomon = field.reedSolomon(4, 2);
const set: PointSet = field.pointSet(words);

is<bigint[]>()(field.extend([1n, 2]));
is<bigint[][]>()(field.extend([[1n], [2n]]));
is<BigUint64Array>()(set.evaluate(words));
is<BigUint64Array[]>()(field.extend(field.randomArray(2, 2)));
is<BigUint64Array>()(field.randomArray(2));
is<bigint[]>()(field.divmod([1n], words)[1]);
is<bigint>()(field.dot([1n], words));
is<bigint[]>()(field.dot([1n], [[1n, 2n]]));
is<bigint[]>()(code.decode([1n, null, 2n, undefined]));
is<bigint[][]>()(code.correct([[1n], null, [2n], [3n]], [0])[0]);
is<Field>()(code.field);

const circuit = Circuit.fromBytes(new Uint8Array(), { curve: field });
const { proof, publicValues } = circuit.prove(["1", 2n], "context");
is<bigint[]>()(publicValues);
circuit.verify(proof, publicValues);
new Blob([proof, circuit.toBytes(), ring.prove({ curve: "p256", keys: [""], message: "" }, "")]);

// @ts-expect-error Strings are no values.
field.extend(["1"]);
// @ts-expect-error A polynomial is a single column.
field.multiply([[1n]], [1n]);
// @ts-expect-error There is no such curve.
ring.verify({ curve: "ed25519", keys: "", message: "" }, proof);
