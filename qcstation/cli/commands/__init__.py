"""The commands, named as `qcstation --help` names them."""
