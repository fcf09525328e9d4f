"""Makes the files of keys and signatures here, with tools that share no code with the crate.

It needs openssl, ssh-keygen, and the Python packages cryptography, PyJWT, cbor2 and
pycryptodome. Each run draws new keys, so it rewrites all of its files. It leaves the pinned proofs alone.
"""

import base64
import json
import subprocess
import tempfile
from pathlib import Path

import cbor2
import jwt
from Crypto.Hash import keccak
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, utils

HERE = Path(__file__).parent
PEM, DER = serialization.Encoding.PEM, serialization.Encoding.DER
SPKI = serialization.PublicFormat.SubjectPublicKeyInfo


def shell(command, given=b""):
    return subprocess.run(command, shell=True, input=given, capture_output=True, check=True, cwd=scratch).stdout


def write(name, content):
    (HERE / name).write_bytes(content.encode() if isinstance(content, str) else content)


def coordinates(key):
    numbers = key.public_numbers()
    return [number.to_bytes(32, "big") for number in (numbers.x, numbers.y)]


def cose(key, curve_id):
    x, y = coordinates(key)
    return {1: 2, 3: -7 if curve_id == 1 else -47, -1: curve_id, -2: x, -3: y}


def jwk(key):
    return jwt.algorithms.ECAlgorithm.to_jwk(key, as_dict=True)


def url(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


with tempfile.TemporaryDirectory() as scratch:
    # Three P-256 keys from ssh-keygen, in every form. The second signs.
    secrets = []
    for name in ["ada", "bo", "cy"]:
        shell(f"ssh-keygen -q -t ecdsa -N '' -m PKCS8 -C {name}@example.org -f {name}")
        secrets.append(serialization.load_pem_private_key(shell(f"cat {name}"), None))
    keys = [secret.public_key() for secret in secrets]
    each = "for name in ada bo cy; do {}; done".format
    write("keys.hex", "".join(",".join(c.hex() for c in coordinates(key)) + "\n" for key in keys))
    write("keys.ssh", shell("cat ada.pub bo.pub cy.pub"))
    write("keys.described", shell(each("openssl pkey -in $name -pubout -text")))
    write("keys.base64", shell(each("openssl pkey -in $name -pubout -outform DER | base64 -w0; echo")))
    write("keys.base64-wrapped", shell(each("openssl pkey -in $name -pubout -outform DER | base64")))
    write("keys.jwk", "".join(json.dumps(jwk(key)) + "\n" for key in keys))
    members = [{"kid": f"did:web:example.org#{i}", "use": "sig", **jwk(key)} for i, key in enumerate(keys)]
    write("keys.jwks", json.dumps({"keys": members}, indent=2) + "\n")
    write("keys.pem-array", json.dumps([key.public_bytes(PEM, SPKI).decode() for key in keys]) + "\n")
    write("keys.cose", b"".join(cbor2.dumps(cose(key, 1)) for key in keys))
    write("keys.cose-set", cbor2.dumps([{**cose(key, 1), -3: key.public_numbers().y % 2 == 1} for key in keys]))
    write("keys.cose-base64url", "".join(url(cbor2.dumps(cose(key, 1))) + "\n" for key in keys))

    token = jwt.encode({"vote": "yes"}, secrets[1], "ES256")
    write("token.jwt", token + "\n")
    raw = base64.urlsafe_b64decode(token.split(".")[2] + "==")
    der = utils.encode_dss_signature(int.from_bytes(raw[:32], "big"), int.from_bytes(raw[32:], "big"))
    write("token.der", der)
    write("token.od", shell("od -An -v -tx1", der))

    # What is not read.
    shell("ssh-keygen -q -t ed25519 -N '' -C '' -f ed && ssh-keygen -q -t ecdsa -b 384 -N '' -C '' -f wide")
    shell("ssh-keygen -q -s ed -I ada ada.pub")
    write("other.ed25519-ssh", shell("cat ed.pub"))
    write("other.p384-ssh", shell("cat wide.pub"))
    write("other.ssh-certificate", shell("cat ada-cert.pub"))
    write("other.rfc4716", shell("ssh-keygen -e -f ada.pub | grep -v ^Comment"))
    write("other.certificate-der", shell("openssl req -x509 -key ada -subj /CN=ada -outform DER"))
    edwards = ed25519.Ed25519PrivateKey.generate().public_key()
    write("other.ed25519-der", edwards.public_bytes(DER, SPKI))
    write("other.ed25519-jwk", jwt.algorithms.OKPAlgorithm.to_jwk(edwards) + "\n")
    write("other.ed25519-cose", cbor2.dumps({1: 1, 3: -8, -1: 6, -2: edwards.public_bytes_raw()}))

    # One secp256k1 signature of Ethereum's `personal_sign` digest, with its key in four forms.
    secret = ec.generate_private_key(ec.SECP256K1())
    key, digest = secret.public_key(), keccak.new(data=b"\x19Ethereum Signed Message:\n3yes", digest_bits=256).digest()
    der = secret.sign(digest, ec.ECDSA(utils.Prehashed(hashes.SHA256())))
    raw = b"".join(number.to_bytes(32, "big") for number in utils.decode_dss_signature(der))
    lines = [
        ("0x" + b"".join(coordinates(key)).hex(), f"0x{raw.hex()}1b"),
        (base64.b64encode(key.public_bytes(DER, SPKI)).decode(), base64.b64encode(der).decode()),
        (url(cbor2.dumps(cose(key, 8))), url(der)),
        ('"' + json.dumps(jwk(key)).replace('"', '""') + '"', url(raw)),
    ]
    write("batch.csv", "key,digest,signature\n" + "".join(f"{k},0x{digest.hex()},{s}\n" for k, s in lines))
