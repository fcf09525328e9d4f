"""Proofs of circuits whose files the tests write themselves."""

import json
import multiprocessing
import pickle
import struct
import sys

import numpy as np
import pytest

from ecfft_lde import Circuit, Field, _native

P256 = Field("p256").modulus


def sections(magic, version, *bodies):
    parts = [struct.pack("<IQ", kind, len(body)) + body for kind, body in enumerate(bodies, 1)]
    return magic + struct.pack("<II", version, len(parts)) + b"".join(parts)


def elements(prime, values):
    return b"".join(value.to_bytes(width(prime), "little") for value in values)


def width(prime):
    return 8 * -(-prime.bit_length() // 64)


def r1cs(prime, count=5):
    """Wire 1, the output, is the private wire 3 after `count` rounds of x -> x^2 + wire 2."""

    def side(*terms):
        listed = (struct.pack("<I", wire) + elements(prime, [factor]) for wire, factor in terms)
        return struct.pack("<I", len(terms)) + b"".join(listed)

    chain, wires = [*range(3, 3 + count), 1], 3 + count
    steps = zip(chain, chain[1:], strict=False)
    body = b"".join(2 * side((x, 1)) + side((2, prime - 1), (y, 1)) for x, y in steps)
    header = struct.pack("<I", width(prime)) + elements(prime, [prime])
    header += struct.pack("<IIIIQI", wires, 1, 1, 1, wires, count)
    return sections(b"r1cs", 1, header, body, struct.pack(f"<{wires}Q", *range(wires)))


def witness(prime, count=5):
    chain = [prime // 3]
    for _ in range(count):
        chain.append((chain[-1] ** 2 + 7) % prime)
    return [1, chain[-1], 7, *chain[:-1]]


def wtns(prime, values):
    header = struct.pack("<I", width(prime)) + elements(prime, [prime])
    return sections(b"wtns", 2, header + struct.pack("<I", len(values)), elements(prime, values))


CIRCUIT, WITNESS = Circuit.from_bytes(r1cs(P256)), witness(P256)
PUBLIC = WITNESS[1:3]


@pytest.fixture(scope="module")
def proof():
    return CIRCUIT.prove(WITNESS, b"one")[0]


@pytest.mark.parametrize("name", ["p256", "bn254-scalar"])
def test_files_and_properties(name, tmp_path):
    field = Field(name)
    values = witness(field.modulus, 40)
    (tmp_path / "c.r1cs").write_bytes(r1cs(field.modulus, 40))
    (tmp_path / "w.wtns").write_bytes(wtns(field.modulus, values))
    (tmp_path / "public.json").write_text(json.dumps(list(map(str, values[1:3]))))
    circuit = Circuit.load(tmp_path / "c.r1cs")
    proof, public = circuit.prove(str(tmp_path / "w.wtns"))
    assert public == values[1:3]
    assert Circuit.from_bytes(circuit.to_bytes()).verify(proof, tmp_path / "public.json") is None

    assert (circuit.field, circuit.field_name, circuit.bits) == (field, name, 100)
    counts = (circuit.constraints, circuit.wires, circuit.public_count, circuit.terms)
    assert counts == (40, 43, 2, 160)
    assert len(proof) <= circuit.max_proof_bytes < circuit.prover_memory
    assert len(circuit.digest) == 32 and circuit.digest != CIRCUIT.digest


def test_every_form_of_witness(tmp_path):
    decimals = list(map(str, WITNESS))
    (tmp_path / "w.json").write_text(json.dumps(decimals, indent=1), encoding="utf-16")
    words = np.frombuffer(elements(P256, WITNESS), "<u8").reshape(-1, 4)
    forms = [tmp_path / "w.json", wtns(P256, WITNESS), json.dumps(WITNESS).encode()]
    proofs = set()
    for form in [*forms, decimals, iter(WITNESS), words]:
        proof, public = CIRCUIT.prove(form, context="é")
        assert public == PUBLIC
        CIRCUIT.verify(bytearray(proof), words[1:3], context="é".encode())
        proofs.add(proof)
    assert len(proofs) == 6


def test_a_proof_is_bound_to_its_statement(proof):
    CIRCUIT.verify(proof, PUBLIC, b"one")
    changed = proof[:100] + bytes([proof[100] ^ 1]) + proof[101:]
    for circuit, *arguments in [
        (CIRCUIT, proof, PUBLIC, b"two"),
        (CIRCUIT, proof, [PUBLIC[0], 8], b"one"),
        (CIRCUIT, changed, PUBLIC, b"one"),
        (CIRCUIT, proof[:-1], PUBLIC, b"one"),
        (CIRCUIT, b"", PUBLIC, b"one"),
        (Circuit.from_bytes(r1cs(P256, 6)), proof, PUBLIC, b"one"),
        (Circuit.from_bytes(r1cs(P256), bits=110), proof, PUBLIC, b"one"),
    ]:
        with pytest.raises(ValueError, match="proof"):
            circuit.verify(*arguments)


@pytest.mark.parametrize(
    ("call", "exception", "message"),
    [
        (lambda: Circuit.load("no such file.r1cs"), FileNotFoundError, "no such file"),
        (lambda: Circuit.load(r1cs(P256)), TypeError, "from_bytes"),
        (lambda: Circuit.from_bytes("c.r1cs"), TypeError, "load"),
        (lambda: Circuit.from_bytes(r1cs(P256)[:-9]), ValueError, "truncated"),
        (lambda: Circuit.from_bytes(wtns(P256, WITNESS)), ValueError, "no valid .r1cs"),
        (lambda: Circuit.from_bytes(r1cs(P256), bits=-1), ValueError, "from 1 to 128"),
        (lambda: Circuit.from_bytes(r1cs(P256), curve=Field("m61")), ValueError, "the curve is"),
        (lambda: Circuit.from_bytes(r1cs(65537)).prove(witness(65537)), ValueError, "bits"),
        (lambda: CIRCUIT.prove([*WITNESS[:5], 9, *WITNESS[6:]]), ValueError, "constraint 1,"),
        (lambda: CIRCUIT.prove(WITNESS[:-1]), ValueError, "7 values"),
        (lambda: CIRCUIT.prove([0] * 8), ValueError, "wire 0"),
        (lambda: CIRCUIT.prove([1, P256]), ValueError, r"witness\[1\] is not below"),
        (lambda: CIRCUIT.prove(wtns(65537, witness(65537))), ValueError, "modulo 65537"),
        (lambda: CIRCUIT.prove(b""), ValueError, "no valid .wtns"),
        (lambda: CIRCUIT.prove(b'{"in": "3"}'), ValueError, "witness generator"),
        (lambda: CIRCUIT.prove(b'["1", 2.0]'), ValueError, r"witness\[1\] is neither"),
        (lambda: CIRCUIT.prove(b'["1", "-2"]'), ValueError, r"witness\[1\] is no decimal"),
        (lambda: CIRCUIT.prove(b"[" * 100_000), ValueError, "no valid JSON"),
        (lambda: CIRCUIT.prove(WITNESS, context=5), TypeError, "context must be bytes"),
        (lambda: CIRCUIT.verify(b"", [1, *PUBLIC]), ValueError, "3 public values"),
        (lambda: CIRCUIT.verify(b"", [PUBLIC[0], 7 + P256]), ValueError, r"public\[1\]"),
        (lambda: CIRCUIT.verify(PUBLIC, b""), TypeError, "proof must be bytes"),
    ],
)
def test_refusal(call, exception, message):
    with pytest.raises(exception, match=message):
        call()


def test_a_pickle_keeps_the_bits_and_the_curve():
    prime = 2**127 - 1
    curve = Field(prime, log_size=17)
    circuit = Circuit.from_bytes(r1cs(prime), bits=60, curve=curve.curve_json())
    copy = pickle.loads(pickle.dumps(circuit))
    assert (copy.bits, copy.field, copy.digest) == (60, curve, circuit.digest)
    assert copy is pickle.loads(pickle.dumps(circuit))
    proof, public = copy.prove(witness(prime))
    circuit.verify(proof, public)
    with pytest.raises(ValueError, match="proof"):
        Circuit.from_bytes(r1cs(prime), bits=60).verify(proof, public)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_a_circuit_of_its_own(proof):
    parents = CIRCUIT._handle.get()

    def check():
        CIRCUIT.verify(proof, PUBLIC, b"one")
        CIRCUIT.verify(*CIRCUIT.prove(WITNESS))
        assert CIRCUIT._handle.get() is not parents

    child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
    child.start()
    child.join(timeout=120)
    assert child.exitcode == 0


def test_an_interruption_cancels_the_proof():
    interruption = _native.Interruption()
    interruption.trigger()
    _native.watch(interruption)
    try:
        with pytest.raises(ValueError, match="cancelled"):
            CIRCUIT._handle.get().prove_file(wtns(P256, WITNESS), b"")
    finally:
        _native.watch(None)
    CIRCUIT.verify(*CIRCUIT.prove(WITNESS))
