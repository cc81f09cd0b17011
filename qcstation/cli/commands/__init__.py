"""The commands, named as `qcstation --help` names them.

A command is a plain function. Its parameters are its options, and its docstring is its help.
Commands share a module only if they need the same libraries.
"""
