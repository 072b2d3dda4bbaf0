"""What STRICT-TAGS, LIST-TAGS and OPTIONS allow a grammar to write."""

from collections.abc import Iterator
from contextlib import contextmanager

from .syntax import CASELESS, LITERAL, NUMERIC, REGEX, WILDCARD, Member, Tag
from .tags import ANY, is_form, is_lemma


class Strictness:
    def __init__(self) -> None:
        self.options: set[str] = set()
        self.set_names: dict[str, Tag] = {}  # tags that may stand for a set of themselves
        self._allowed: set[Tag] = set()
        self._inline_sets = False

    def declare(self, written: str, tag: Tag, *, strict: bool) -> None:
        self.set_names[written] = tag
        if strict:
            self._allowed.add(tag._replace(fail_fast=False))

    def allows(self, tag: Tag) -> bool:
        if not self._allowed or tag._replace(fail_fast=False) in self._allowed:
            return True
        if tag.kind in (REGEX, WILDCARD):
            option = "regex"
        elif tag.kind == CASELESS:
            option = "icase"
        elif tag.kind not in (LITERAL, NUMERIC) or tag.text in ("*", ">>>", "<<<"):
            return True
        elif is_form(tag):
            option = "wordforms"
        elif is_lemma(tag):
            option = "baseforms"
        elif tag.text.startswith("<") and tag.text.endswith(">"):
            option = "secondary"
        else:
            return False
        return f"strict-{option}" not in self.options

    def allows_inline_set(self, member: Member) -> bool:
        return self._inline_sets or "no-inline-sets" not in self.options or member == (ANY,)

    @contextmanager
    def inline_sets_allowed(self) -> Iterator[None]:
        """For the definition of a SET, and for the tags that a rule adds."""
        self._inline_sets = True
        try:
            yield
        finally:
            self._inline_sets = False
