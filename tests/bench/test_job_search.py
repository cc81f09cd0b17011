import pytest

from qcstation.bench.controller import JobRequest
from qcstation.bench.job_search import Choice, Work, search

CHOICES = [
    Choice(Work.RESUME, "L1", "PIN · WO-1", JobRequest(), ("WO-1",)),
    Choice(Work.RESUME, "ROD", "PIN", JobRequest()),
    Choice(Work.NEW_BATCH, "PIN2", "", JobRequest(), ("D-7",)),
    Choice(Work.NEW_BATCH, "PIN", "", JobRequest(), ("D-7",)),
    Choice(Work.NEW_BATCH, "ROD", "", JobRequest()),
    Choice(Work.NEW_BATCH, "ab", "", JobRequest()),
    Choice(Work.NEW_BATCH, "AB", "", JobRequest()),
]


@pytest.mark.parametrize(
    ("names", "found", "certain"),
    [
        (["pin"], "PIN PIN2 L1 ROD", True),
        (["WO-1"], "L1", True),
        (["AB"], "AB ab", True),
        (["Ab"], "ab AB", False),
        (["N2"], "PIN2", False),
        (["D-7"], "PIN2 PIN", False),
        (["ROD"], "ROD ROD", False),
        (["PIN2", "L1"], "L1 PIN2", False),
        (["pin resume"], "L1 ROD", False),
    ],
)
def test_only_a_whole_name_that_nothing_else_has_is_certain(names, found, certain):
    choices, is_certain = search(CHOICES, names)
    assert (" ".join(choice.name for choice in choices), is_certain) == (found, certain)
