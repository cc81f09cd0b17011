"""The router of typed input. Scanners, keyboard gauges, foot switches and people share a keyboard.

`keys` turns the screen's key strokes into lines, presses and form text. `lines` says what a line
is, for the screen and for `record`. `labels` finds the serial in a scan.
"""
