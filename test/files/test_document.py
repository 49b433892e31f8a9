import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from uav_router.errors import InputError
from uav_router.files.document import parse_document
from uav_router.files.place import Place

words = st.text("abc xyz-é:#", min_size=1, max_size=6)
values = st.recursive(
    st.none() | st.booleans() | st.integers(-999, 999) | st.floats(-1e20, 1e20) | words,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3),
    max_leaves=10,
)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(values)
def test_what_other_writers_write_reads_back(value):
    document = {"key": value}
    assert parse_document(yaml.safe_dump(document), "f.yaml") == document
    assert parse_document(json.dumps(document), "f.json") == document


def test_names_are_not_taken_for_other_things():
    text = "a: no\nb: 010\nc: 2024-05-01\nd: 1e3\ne: 12:30\nid: 1.10"
    expected = {"a": "no", "b": "010", "c": "2024-05-01", "d": 1000.0, "e": "12:30", "id": "1.10"}
    assert parse_document(text, "f.yaml") == expected


def test_anchors_and_merges_work():
    text = "- &base {a: 1, b: 2}\n- {<<: *base, b: 3}"
    assert parse_document(text, "f.yaml") == [{"a": 1, "b": 2}, {"a": 1, "b": 3}]


DOUBLING = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("f.yaml", DOUBLING, "limit of 2,000,000 values"),
        ("f.yaml", "a: &a 1\nb: [" + "*a," * 10_001 + "]", "limit of 10,000 aliases"),
        ("f.yaml", "a: &a [*a]", "no complete anchor"),
        ("f.yaml", "a: " + "[" * 5000, "limit of 64 levels"),
        ("f.json", "[" * 100_000, "limit of 64 levels"),
        ("f.json", "[" * 70 + "]" * 70, "limit of 64 levels"),
        ("f.yaml", "a: 1\nb: 2\na: 3", "line 3: the key 'a' is repeated"),
        ("f.json", '{"a": 1, "a": 2}', "'a' is repeated"),
        ("f.yaml", "a: !!python/name:os.getcwd", "tag"),
        ("f.yaml", "a: 1\n---\nb: 2", "second document"),
        ("f.yaml", "a:\n\tb: 1", "line 2.*not tabs"),
        ("f.json", '{\n"a": 1\n"b": 2}', "line 3"),
    ],
    ids=range(12),
)
def test_refusals_name_the_cause(name, text, cause):
    with pytest.raises(InputError, match=cause):
        parse_document(text, name)


@pytest.mark.parametrize(
    "text", ["goals:\n  - {x: 1}\n  - {x: 2}", '{"goals": [\n\t{"x": 1},\n\t{"x": 2}]}']
)
def test_a_place_finds_its_line(text):
    assert str(Place("f", text) / "goals" / 1 / "x") == "f, line 3, goals[1].x"
