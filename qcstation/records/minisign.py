"""Public keys and signatures of files, in the format of minisign (jedisct1.github.io/minisign)."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import blake2b, file_digest, sha256
from pathlib import Path
from typing import Self

_ALGORITHM, _ALGORITHM_PREHASHED = b"Ed", b"ED"


@dataclass(frozen=True)
class PublicKey:
    """An Ed25519 public key. As text, it is the second line of a minisign key file."""

    number: bytes
    """Eight bytes by which a signature names its key."""
    raw: bytes

    @classmethod
    def of(cls, raw: bytes) -> Self:
        return cls(sha256(raw).digest()[:8], raw)

    @classmethod
    def parse(cls, line: str) -> Self:
        """Raises ValueError if the line is not a key."""
        data = b64decode(line, validate=True)
        if len(data) != 42 or not data.startswith(_ALGORITHM):
            raise ValueError("not a minisign public key")
        return cls(data[2:10], data[10:])

    @property
    def id(self) -> str:
        """The key's number as minisign prints it."""
        return self.number[::-1].hex().upper()

    def __str__(self) -> str:
        return b64encode(_ALGORITHM + self.number + self.raw).decode()


def signature_text(path: Path, comment: str, key: PublicKey, sign: Callable[[bytes], bytes]) -> str:
    """The text of a file's `.minisig`. The comment, of one line, is signed too."""
    with path.open("rb") as file:
        signature = sign(file_digest(file, blake2b).digest())
    return (
        f"untrusted comment: signature from qcstation key {key.id}\n"
        f"{b64encode(_ALGORITHM_PREHASHED + key.number + signature).decode()}\n"
        f"trusted comment: {comment}\n"
        f"{b64encode(sign(signature + comment.encode())).decode()}\n"
    )
