"""The public Python interface. Whatever is not named here may change in any version."""

from qcstation.errors import Refusal
from qcstation.lengths import mm, nm
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme_file import load_scheme
from qcstation.schemes.selection import OutsideScheme, select
from qcstation.standards.iso3547 import bush
from qcstation.standards.iso12129 import fit

__all__ = ["OutsideScheme", "Refusal", "bush", "fit", "load_scheme", "mm", "nm", "prove", "select"]
