import json
from hashlib import sha256

from hypothesis import given, settings
from hypothesis import strategies as st

from qcstation.records.hash_chain import digest

texts = st.text() | st.sampled_from(["%s", "%", "{}", '"\\', "\x7f", "\ud800", "µ😀"])
values = texts | st.integers() | st.booleans() | st.floats() | st.lists(st.integers(), max_size=2)


@settings(derandomize=True, database=None, deadline=None)
@given(texts, st.dictionaries(texts.filter(lambda name: name != "hash"), values), values, values)
def test_a_hash_is_that_of_the_standard_library_s_canonical_json(table, row, previous, in_batch):
    text = json.dumps([previous, in_batch, table, row], sort_keys=True, separators=(",", ":"))
    assert digest(table, row, previous, in_batch) == sha256(text.encode()).hexdigest()
