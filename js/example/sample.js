// A sample circuit and its witness in circom's formats, written with bigints alone.

export const BN254_SCALAR =
  21888242871839275222246405745257275088548364400416034343698204186575808495617n;

/**
 * @param {bigint | number} integer
 * @param {number} length
 */
export function littleEndian(integer, length) {
  const bytes = new Uint8Array(length);
  for (let index = 0, rest = BigInt(integer); rest > 0n; index++, rest >>= 8n) {
    bytes[index] = Number(rest & 255n);
  }
  return bytes;
}

/** @param {number} integer */
export const u32 = (integer) => littleEndian(integer, 4);

/** @param {Uint8Array[]} parts */
function concatenate(parts) {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/**
 * The container of all of circom's and snarkjs's binary files.
 * @param {string} magic
 * @param {number} version
 * @param {Record<number, Uint8Array[]>} sections Each type's contents, in parts.
 */
export function binaryFile(magic, version, sections) {
  const framed = Object.entries(sections).map(([type, parts]) => {
    const contents = concatenate(parts);
    return [u32(Number(type)), littleEndian(contents.length, 8), contents];
  });
  const header = [new TextEncoder().encode(magic), u32(version), u32(framed.length)];
  return concatenate([...header, ...framed.flat()]);
}

/**
 * "I know where this chain starts": step `i` takes `x` to `x² + i`. Its end is the public value.
 * @param {number} steps One constraint each.
 */
export function chain(steps, prime = BN254_SCALAR) {
  const width = 8 * Math.ceil(prime.toString(16).length / 16);
  const element = (/** @type {bigint} */ value) => littleEndian(value, width);
  const one = element(1n);

  // The wires are the constant 1, the end, the start, and the values between.
  const witness = [1n, 0n, 3n];
  const constraints = [];
  for (let step = 1; step <= steps; step++) {
    const [from, to] = [step + 1, step < steps ? step + 2 : 1];
    witness[to] = (witness[from] ** 2n + BigInt(step)) % prime;
    const factor = [u32(1), u32(from), one];
    constraints.push(...factor, ...factor);
    constraints.push(u32(2), u32(0), element(prime - BigInt(step)), u32(to), one);
  }

  const header = [u32(width), element(prime), u32(witness.length)];
  const [outputs, publicInputs, privateInputs] = [1, 0, 1].map(u32);
  const labels = littleEndian(witness.length, 8);
  const r1cs = binaryFile("r1cs", 1, {
    1: [...header, outputs, publicInputs, privateInputs, labels, u32(steps)],
    2: constraints,
    3: witness.map((_, wire) => littleEndian(wire, 8)),
  });
  return { r1cs, wtns: binaryFile("wtns", 2, { 1: header, 2: witness.map(element) }), witness };
}
