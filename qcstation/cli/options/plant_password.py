"""Asks for the password of a plant's URL, so that it need not be on the command line."""

from getpass import getpass

from qcstation.cli.output.terminal import has_terminal
from qcstation.plant.connection import lacks_password, with_password


def ask_for_password(url: str) -> str:
    """The URL, with a typed password if the server wants one and a person is there to ask."""
    if has_terminal() and lacks_password(url):
        return with_password(url, getpass("Password at the plant: "))
    return url
