"""`hr_depparse.Tokenizer.v1`: the Croatian tokenizer."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict
from itertools import chain, filterfalse
from pathlib import Path
from typing import Any

from spacy.attrs import NORM, ORTH, intify_attrs
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..saving import pack, read_saved, restoring, unpack
from ..tokenization.chunks import is_own_form
from ..tokenization.forms import word_form
from ..tokenization.fused import FusedWords, with_bare_spellings
from ..tokenization.hyphenation import LINE_END_HYPHEN
from ..tokenization.lexemes import speed_up_getters
from ..tokenization.splitter import Rules, Splitter

NAME = "hr_depparse.Tokenizer.v1"
FORMAT_VERSION = 2
_KIND = "Tokenizer"
_OWNER = "the tokenizer"
_SPACY_SETTINGS = (
    "rules",
    "prefix_search",
    "suffix_search",
    "infix_finditer",
    "token_match",
    "url_match",
)

# Text without any of these is its own plain form.
_UNUSUAL = re.compile("[^ -~\t\n\rčćđšžČĆĐŠŽ„“”‘’«»–—…]")


@registry.tokenizers(NAME)
def create_tokenizer(abbreviations: Iterable[str] = ()) -> Callable[[Language], "Tokenizer"]:
    extra = list(abbreviations)
    return lambda nlp: Tokenizer(nlp, abbreviations=extra)


class Tokenizer:
    """Use it as `nlp.tokenizer = Tokenizer(nlp)`.

    It enters itself in the config of `nlp`, which is how spaCy finds it in a saved pipeline.
    """

    def __init__(self, nlp: Language, *, abbreviations: Iterable[str] = ()) -> None:
        self.vocab = nlp.vocab
        speed_up_getters(self.vocab.lex_attr_getters)  # type: ignore[attr-defined]
        self._configured = list(map(_checked_abbreviation, abbreviations))
        self._norms: dict[str, list[str | None]] = {}  # for each token of a special case
        self._use(Rules.default())
        nlp.config["nlp"]["tokenizer"] = {"@tokenizers": NAME, "abbreviations": self._configured}

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _SPACY_SETTINGS:
            warnings.warn(
                f"The tokenizer of hr_depparse ignores {name}. Use add_special_case or "
                "add_abbreviation, or put spaCy's tokenizer in its place: "
                'nlp.tokenizer = spacy.blank("hr", vocab=nlp.vocab).tokenizer.',
                stacklevel=2,
            )
        super().__setattr__(name, value)

    def _use(self, rules: Rules) -> None:
        rules.abbreviations = sorted({*rules.abbreviations, *self._configured})
        self._rules = rules
        self._splitter: Splitter | None = None
        self._fused: FusedWords | None = None

    def __call__(self, text: str) -> Doc:
        if self._splitter is None or self._fused is None:
            self._splitter = Splitter(self._rules)
            self._fused = FusedWords(with_bare_spellings(self._rules.fused))
        words, spaces = self._splitter(text)
        forms = _changed_forms(words) if _is_unusual(text) else {}
        norms: dict[int, str] = {}
        if self._fused.may_be_among(chain(words, forms.values())):
            words, spaces, norms = self._fused.split(words, spaces, self._special_tokens())
            forms = forms and _changed_forms(words)
        doc = Doc(self.vocab, words=words, spaces=spaces)
        if forms:
            self._set_plain_norms(doc, words, forms)
        for i, norm in norms.items():
            doc[i].norm_ = norm
        if self._norms:
            self._set_special_norms(doc, words, spaces)
        return doc

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """`token_acc` and the rest, for `nlp.evaluate`."""
        return Scorer.score_tokenization(examples)

    def _special_tokens(self) -> Iterator[str]:
        return chain.from_iterable(self._rules.special_cases.values())

    def _set_plain_norms(self, doc: Doc, words: list[str], forms: dict[str, str]) -> None:
        for i, word in enumerate(words):
            if word in forms:
                doc[i].norm_ = self.vocab[forms[word]].norm_

    def _set_special_norms(self, doc: Doc, words: list[str], spaces: list[bool]) -> None:
        present = set(words)
        for text, norms in self._norms.items():
            tokens = self._rules.special_cases[text]
            if tokens[0] not in present:
                continue
            for start in (i for i, word in enumerate(words) if word == tokens[0]):
                end = start + len(tokens)
                if words[start:end] == tokens and not any(spaces[start : end - 1]):
                    for token, norm in zip(doc[start:end], norms):
                        token.norm_ = norm or token.norm_

    def add_abbreviation(self, abbreviation: str) -> None:
        """Keep the dot of `abbreviation`. One in lower case also matches with a capital."""
        self._rules.abbreviations.append(_checked_abbreviation(abbreviation))
        self._use(self._rules)

    def add_special_case(self, string: str, substrings: Iterable[Mapping[Any, str]]) -> None:
        """Always cut `string` into the given tokens, each with ORTH and perhaps NORM."""
        tokens = [intify_attrs(dict(token)) for token in substrings]
        if any(token.keys() - {ORTH, NORM} for token in tokens):
            raise ValueError(f"The special case {string!r} may only set ORTH and NORM.")
        orths = [token.get(ORTH, "") for token in tokens]
        if string.split() != [string]:
            raise ValueError(f"The special case {string!r} is empty or holds whitespace.")
        if "".join(orths) != string or not all(orths):
            raise ValueError(f"The tokens {orths!r} do not spell the special case {string!r}.")
        self._rules.special_cases[string] = orths
        self._norms.pop(string, None)
        if any(NORM in token for token in tokens):
            self._norms[string] = [token.get(NORM) for token in tokens]
        self._use(self._rules)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_splitter": None, "_fused": None}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        state = {"rules": asdict(self._rules), "norms": self._norms}
        return pack(state, FORMAT_VERSION, _KIND)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Tokenizer":
        state = unpack(data, FORMAT_VERSION, _KIND, _OWNER)
        with restoring(_OWNER):
            rules, self._norms = Rules(**state["rules"]), state["norms"]
            self._use(rules)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Tokenizer":
        return self.from_bytes(read_saved(Path(path), _OWNER))


def _is_unusual(text: str) -> bool:
    return bool(_UNUSUAL.search(text) or not text.isprintable() and LINE_END_HYPHEN.search(text))


def _changed_forms(words: list[str]) -> dict[str, str]:
    """The plain Latin form of each word that is not its own, and not blank."""
    odd = filterfalse(is_own_form, words)
    return {word: form for word in odd if (form := word_form(word)) not in ("", word)}


def _checked_abbreviation(text: str) -> str:
    form = word_form(text)
    if len(form) < 2 or not form.endswith(".") or " " in form:
        raise ValueError(f"An abbreviation ends with a dot and has no spaces, unlike {text!r}.")
    return form
