"""Signs an exported file, so that anyone can check it with minisign."""

from pathlib import Path

from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.records.encoding import timestamp
from qcstation.records.minisign import signature_text
from qcstation.records.people import SignedIn
from qcstation.text import printable


def sign_file(path: Path, signer: SignedIn) -> Path:
    """Writes FILE.minisig beside a file, and gives its path."""
    comment = f"{printable(path.name)} exported by {signer.name} at {timestamp()}"
    try:
        text = signature_text(path, comment, signer.key, signer.sign)
    except OSError as error:
        raise Refusal(f"Cannot read {path} to sign it: {error.strerror}. Export again.") from None
    signature = path.with_name(f"{path.name}.minisig")
    with atomic_write(signature) as draft:
        draft.write_bytes(text.encode())
    return signature
