"""Keeps full garbage collections short, since a verdict has to wait for one."""

import gc

_occasions: set[object] = set()


def freeze_once(occasion: object) -> bool:
    """Spares all that exists from later collections, if this is the first such occasion.

    To do so every time would keep each closed dialog and finished job in memory.
    """
    is_first = occasion not in _occasions
    if is_first:
        _occasions.add(occasion)
        gc.freeze()
    return is_first
