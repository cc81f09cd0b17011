"""Quality people's private keys, each in a file that is encrypted with its owner's secret.

The files are in a folder beside the database, so nothing that copies the ledger can leak one. The
ledger names each file by the hash of its content. To delete, edit or swap a file therefore only
keeps its owner out.
"""

import os
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from pathlib import Path
from secrets import token_bytes

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from qcstation.errors import Refusal
from qcstation.records.encoding import from_json, to_json
from qcstation.records.minisign import PublicKey
from qcstation.records.sqlite_file import key_folder, put_in_place

SHORTEST_SECRET = 8
SCRYPT_COST = (2**15, 8, 3)
"""N, r and p. It is one of OWASP's settings, and takes 32 MB."""

_OWNER_AND_GROUP = 0o660
_NONCE = bytes(12)
"""A fixed nonce is safe, since each salt gives a cipher that encrypts only once."""


@dataclass(frozen=True)
class _KeyFile:
    """The content of a key file. Its fields are a data format, and bytes are in hex."""

    scrypt: tuple[int, int, int]
    salt: str
    encrypted_key: str


def public_key(key: Ed25519PrivateKey) -> PublicKey:
    return PublicKey.of(key.public_key().public_bytes_raw())


def save_key(database: Path, key: Ed25519PrivateKey, secret: str) -> str:
    """Writes a key to a new file, encrypted with a secret. Gives the name of the file."""
    if len(secret.strip()) < SHORTEST_SECRET:
        raise Refusal(f"A secret needs at least {SHORTEST_SECRET} characters. Choose a longer one.")
    salt = token_bytes(16)
    encrypted = _cipher(secret, salt, SCRYPT_COST).encrypt(_NONCE, key.private_bytes_raw(), None)
    return _write(
        key_folder(database), to_json(_KeyFile(SCRYPT_COST, salt.hex(), encrypted.hex())).encode()
    )


def load_key(database: Path, name: str, secret: str) -> Ed25519PrivateKey | None:
    """The key in a file, or None if the secret is wrong."""
    path = key_folder(database) / name
    try:
        content = path.read_bytes()
    except OSError as error:
        raise Refusal(f"The key file {path} cannot be read: {error.strerror}.") from None
    if _name_for(content) != name:
        raise Refusal(f"The key file {path} was changed or replaced.")
    stored = from_json(_KeyFile, content.decode())
    cipher = _cipher(secret, bytes.fromhex(stored.salt), stored.scrypt)
    try:
        raw = cipher.decrypt(_NONCE, bytes.fromhex(stored.encrypted_key), None)
    except InvalidTag:
        return None
    return Ed25519PrivateKey.from_private_bytes(raw)


def delete_key(database: Path, name: str) -> None:
    """Deletes a file that the ledger does not name. One that stays behind lets nobody in."""
    with suppress(OSError):
        (key_folder(database) / name).unlink()


def copy_keys(database: Path, other: Path) -> None:
    """Adds the key files beside one database to those beside another, for a backup or a restore."""
    for path in key_folder(database).glob("*.key"):
        try:
            _write(key_folder(other), path.read_bytes())
        except OSError as error:
            raise Refusal(f"Cannot read {path}: {error.strerror}. Check who may read it.") from None


def _write(folder: Path, content: bytes) -> str:
    """Puts a key file on disk, where it has to be before the ledger names it."""
    path = folder / _name_for(content)
    draft = path.with_suffix(".part")
    try:
        folder.mkdir(exist_ok=True)
        with open(draft, "wb", opener=partial(os.open, mode=_OWNER_AND_GROUP)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise Refusal(
            f"Cannot write {path}: {error.strerror}. Check the folder and the room on its disk."
        ) from None
    put_in_place(draft, path)
    return path.name


def _name_for(content: bytes) -> str:
    return f"{sha256(content).hexdigest()[:32]}.key"


def _cipher(secret: str, salt: bytes, cost: tuple[int, int, int]) -> AESGCM:
    # Keyboards differ in how they compose an accented letter.
    text = unicodedata.normalize("NFKC", secret.strip()).encode(errors="surrogatepass")
    return AESGCM(Scrypt(salt, 32, *cost).derive(text))
