"""Puts a noun phrase or a name in the nominative."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from os.path import commonprefix
from typing import NamedTuple

from ..tagset import is_valid, parse_msd
from .datafile import DATA, read_records

Inflect = Callable[[str, str], list[str]]

_SAME_CASE = frozenset({"flat", "appos", "conj", "compound"})
_ATTRIBUTES = frozenset({"amod", "det", "nummod"})
_CASE_PLACES = {"N": 4, "A": 5, "P": 5, "M": 5}  # in an MSD
_ADJECTIVE_IN_NAME = re.compile("(.{2,}[vnkljr])og")  # the Novog of Novog Sada, tagged as a name
_COUNTRY_ENDS = ("ska", "ška", "čka")
_TWO_TO_FOUR = frozenset({"dva", "oba", "tri", "četiri"})


class PhraseWord(NamedTuple):
    form: str
    lemma: str
    msd: str
    head: int = -1  # its place in the phrase, or -1 outside it
    relation: str = ""

    def attribute(self, name: str) -> str:
        """The letter of its gender or number, or the name of its case; "" if it has none."""
        value = parse_msd(self.msd).attributes.get(name, "") if is_valid(self.msd) else ""
        return value if name == "case" else value[:1]

    @property
    def case(self) -> str:
        return self.attribute("case") if self.msd[:1] != "S" else ""

    @property
    def is_noun(self) -> bool:
        return self.msd.startswith(("N", "Pp", "Pi3", "Pq3"))

    @property
    def agrees(self) -> bool:
        """Whether it is of a kind that takes its gender, number and case from a noun."""
        return not self.is_noun and bool(self.attribute("gender") and self.attribute("number"))

    @property
    def counts(self) -> bool:
        """Whether it is a number or the like, which decides the form of its noun."""
        is_number = self.msd.startswith(("Mlc", "Mls", "Mdc", "Mds")) and not self.agrees
        is_quantity = self.msd.startswith("R") and self.relation == "det"  # nekoliko
        return is_number and self.relation in ("nummod", "") or is_quantity


def in_nominative(words: Sequence[PhraseWord], inflect: Inflect) -> list[str]:
    """The form of each word once the phrase is in the nominative."""
    forms = [word.form for word in words]
    words = [_as_adjective(word) for word in words]
    head = _head(words)
    if head is None:  # an adjective that stands for a noun, or no noun phrase at all
        if all(word.agrees or word.msd.startswith(("Z", "Rg", "Cc")) for word in words):
            return [_agreeing(word, word, inflect) if word.agrees else word.form for word in words]
        return forms
    for noun in _nouns_in_the_same_case(words, head):
        modifiers = _modifiers(words, noun)
        number = next((i for i in modifiers if words[i].counts), None)
        if number is None:
            changed = {i: _agreeing(words[i], words[noun], inflect) for i in modifiers}
            changed[noun] = _noun(words[noun], inflect)
        else:
            changed = _counted(words, noun, number, modifiers, inflect)
        for i, form in changed.items():
            forms[i] = form
    return forms


def _as_adjective(word: PhraseWord) -> PhraseWord:
    """The Hrvatsku of Hrvatsku narodnu banku may be tagged as the country, whose name it shares."""
    if word.relation != "amod" or word.msd[:3] != "Npf" or not word.lemma.endswith(_COUNTRY_ENDS):
        return word
    return word._replace(lemma=word.lemma.lower()[:-1] + "i", msd=f"Agp{word.msd[2:5]}y")


def _head(words: Sequence[PhraseWord]) -> int | None:
    """The first noun, unless it only describes a later one, as web does in web stranici."""
    for i, word in enumerate(words):
        if word.msd.startswith(("V", "S", "Cs")) and word.head < 0:
            return None  # a title such as Tko pjeva zlo ne misli
        is_dependent = word.head > i and words[word.head].is_noun
        is_modifier = is_dependent and word.relation not in ("flat", "conj")
        if word.is_noun and not is_modifier and not _has_own_preposition(words, i):
            return i
    return None


def _nouns_in_the_same_case(words: Sequence[PhraseWord], head: int) -> list[int]:
    """The head, the other parts of its name, and what stands beside it. No genitive attribute."""
    nouns = [head]
    linked = set(range(head + 1))  # the first word of a name is often its head in the tree
    case = words[head].case
    for i, word in enumerate(words[head + 1 :], head + 1):
        is_beside = word.head in linked and word.relation in _SAME_CASE
        # Both parts of a name may hang on a title outside it, and there may be no tree at all.
        is_next_name = word.head < 0 and word.msd[:2] == words[i - 1].msd[:2] == "Np"
        if not (is_beside or is_next_name and i - 1 in linked):
            continue
        if word.is_noun and _has_own_preposition(words, i):
            continue
        # Only the last word of Real Madridu is declined, whatever the tagger made of the first.
        ends_name = word.relation == "flat" and words[head].form == words[head].lemma
        is_declined = ends_name and word.msd[:2] == "Np" and word.case != "genitive"
        is_attribute = word.case == "genitive" and word.relation == "flat" and _governs(words, i)
        is_name_part = word.msd[:2] == words[i - 1].msd[:2] == "Np" and case != "nominative"
        if word.is_noun and not is_attribute and (word.case == case or is_declined or is_name_part):
            nouns.append(i)
            linked.add(i)
        elif not word.is_noun:
            linked.add(i)
    return nouns


def _governs(words: Sequence[PhraseWord], attribute: int) -> bool:
    """Whether the noun before a genitive takes it as an attribute, though the tree has one name."""
    word = words[attribute]
    place = next(i for i in reversed(range(attribute)) if not words[i].agrees)
    if 0 <= word.head < place and words[word.head].is_noun:  # predsjednika Vlade Andreja
        place = word.head
    owner = words[place]
    if not owner.is_noun or word.msd[:2] == "Nc":
        return owner.is_noun
    is_full_name = any(next_word.msd[:2] == "Np" for next_word in words[attribute + 1 :][:1])
    is_institution = owner.msd[:2] == "Nc" and any(w.form[0].isupper() for w in words[: place + 1])
    return is_institution and not is_full_name and owner.lemma not in _classifiers()


@cache
def _classifiers() -> frozenset[str]:
    return frozenset(w for record in read_records(DATA / "classifiers.txt") for w in record.fields)


def _has_own_preposition(words: Sequence[PhraseWord], noun: int) -> bool:
    return any(word.head == noun and word.relation == "case" for word in words[:noun])


def _modifiers(words: Sequence[PhraseWord], noun: int) -> list[int]:
    """The words that agree with a noun or count it: the run before it, and its own after it."""
    found: list[int] = []
    for i in reversed(range(noun)):
        word = words[i]
        is_own = word.head in (noun, -1, *found)
        if word.agrees and (is_own or word.case == words[noun].case) or word.counts and is_own:
            found.append(i)
        elif word.is_noun and word.head <= i or word.msd.startswith(("S", "V")):
            break
    found += [
        i
        for i, word in enumerate(words)
        if i not in found
        and word.agrees
        and word.head == noun
        and word.relation in _ATTRIBUTES | {"flat"}
        and word.case == words[noun].case
        and not (i > noun and words[i + 1 : i + 2] and words[i + 1].is_noun)
    ]
    return found


def _counted(
    words: Sequence[PhraseWord], noun: int, number: int, modifiers: list[int], inflect: Inflect
) -> dict[int, str]:
    """pet gradova stays as it is, but dvama gradovima becomes dva grada."""
    own, gender = words[number], words[noun].attribute("gender")
    is_declined = own.lemma in _TWO_TO_FOUR and own.form.lower().endswith(("u", "ma"))
    if not is_declined:
        return {}
    tail = "fpn" if gender == "f" else f"{gender}sg"
    changed = {noun: _form(words[noun], words[noun].msd[:2] + tail, inflect)}
    for i in modifiers:
        msd = words[i].msd[:3] + ("fpn" if gender == "f" else "npn")  # velika dva grada
        changed[i] = _form(words[i], msd + "y" * (msd[0] == "A"), inflect)
    feminine = {"dva": "dvije", "oba": "obje"}.get(own.lemma) if gender == "f" else None
    return changed | {number: _with_capitals_of(own.form, feminine or own.lemma)}


def _noun(word: PhraseWord, inflect: Inflect) -> str:
    if word.case in ("nominative", ""):
        return word.form
    is_plural = word.attribute("number") == "p"
    fallback = word.form if is_plural and word.msd[0] == "N" else word.lemma
    if word.msd.startswith("Np") and not is_plural:  # its lemma is surer than its paradigm
        adjective = _ADJECTIVE_IN_NAME.fullmatch(word.lemma) if word.lemma == word.form else None
        lemma = adjective[1] + "i" if adjective and word.msd[2] == "m" else word.lemma
        return _with_capitals_of(word.form, lemma)
    return _form(word, word.msd[: _CASE_PLACES[word.msd[0]]] + "n", inflect, fallback)


def _agreeing(word: PhraseWord, noun: PhraseWord, inflect: Inflect) -> str:
    if "nominative" in (word.case, noun.case) and noun.case in ("nominative", ""):
        return word.form
    gender = noun.attribute("gender") or word.attribute("gender")
    number = noun.attribute("number") or word.attribute("number")
    if word.case == noun.case and word.attribute("number") == "s" and number == "p":
        number = "s"  # hrvatskoj i srpskoj vladi; and djeci, which is tagged as a plural
        gender = word.attribute("gender")
    msd = f"{word.msd[:3]}{gender}{number}n"
    if msd[0] == "A":
        is_short = word.msd[1] == "s" or word.msd[5:8] == "ann"
        msd += "n" if is_short and gender + number == "ms" and msd[2] == "p" else "y"
    return _form(word, msd, inflect)


def _form(word: PhraseWord, msd: str, inflect: Inflect, fallback: str = "") -> str:
    """Of the forms with this MSD, the usual one of those that keep most of the word's stem."""
    options = inflect(word.lemma, msd) if is_valid(msd) else []
    if msd[0] == "N" and word.lemma in options:
        options = [word.lemma]
    stem = word.form.lower()[: max(len(word.form) - 2, 1)]
    best = max(options, key=lambda form: len(commonprefix([stem, form.lower()])), default="")
    return _with_capitals_of(word.form, best or fallback or word.form)


def _with_capitals_of(written: str, form: str) -> str:
    if len(written) > 1 and written.isupper():
        return form.upper()
    shared = max(len(commonprefix([written.lower(), form.lower()])), 1)
    start = (new.upper() if old.isupper() else new for old, new in zip(written[:shared], form))
    return "".join(start) + form[shared:]
