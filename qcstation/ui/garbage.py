"""Keeps full garbage collections short and in pauses, since a verdict has to wait for one."""

import gc

_DUE_IN_A_PAUSE, _DUE_AT_LAST = 20, 200
"""Counts of lesser collections. Python's own choice is 10."""
_occasions: set[object] = set()


def freeze_once(occasion: object) -> bool:
    """Spares all that exists from later collections, if this is the first such occasion.

    To do so every time would keep each closed dialog and finished job in memory.
    """
    is_first = occasion not in _occasions
    if is_first:
        _occasions.add(occasion)
        gc.freeze()
        gc.set_threshold(*gc.get_threshold()[:2], _DUE_AT_LAST)
    return is_first


def collect_in_pause() -> None:
    """Makes a full collection if one is due, so that Python need not start one itself."""
    if gc.get_count()[2] > _DUE_IN_A_PAUSE:
        gc.collect()
