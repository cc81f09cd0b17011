"""The state machine that decides which piece a reading belongs to. It does no I/O.

`transitions.step` takes a state and an input, and gives the next state with the actions that the
job must carry out. docs/programming/architecture.md draws the states.
"""
