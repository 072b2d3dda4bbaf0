"""Reads lists and set expressions, and keeps the sets that have a name."""

import re
from collections.abc import Iterable, Iterator, Mapping

from .ordering import commonest_first, compared_members
from .scanner import Scanner
from .strictness import Strictness
from .syntax import (
    LANDMARK,
    VARSTRING,
    Expression,
    GrammarError,
    Member,
    Tag,
    TagList,
    TagSet,
    Unified,
)
from .tags import MAGIC, SET_IN_VARSTRING, read_tag

_NAME = re.compile(r"[^\s;)]*")
_NAME_IN_SEQUENCE = re.compile(r"[^\s;),\]]*")
_OPERATOR = re.compile(r"(?:[Oo][Rr]|[|+\-^\\∩∆])(?![^\s(])")
_LONE_SET = re.compile(rf"{_NAME.pattern}(?:\s*\)|\s+{_OPERATOR.pattern})")
_LINK_TAG = re.compile(r"(?:ID|R:.+):[0-9]+")
_MEMBER_OPERATORS = "\\∩∆"
_MAX_COPIED_TAGS = 1_000_000


class SetReader:
    def __init__(self, inherited: Mapping[str, TagSet]) -> None:
        self.named = dict(inherited)
        self._defined_at: dict[str, str] = {}  # an inherited name is free to be defined anew
        self._by_content: dict[object, TagSet] = {}
        # What += has added since a list was last used. A copy for each would take quadratic time.
        self._additions: dict[str, list[Member]] = {}
        self._copied_tags = 0
        self.in_varstrings: dict[str, TagSet] = {}
        self.strictness = Strictness()
        self.link_tag_error: GrammarError | None = None  # raised if the grammar uses relations

    def finish(self) -> None:
        """Bring `named` up to date."""
        for name in list(self._additions):
            self._extended(name)

    def define(self, name: str, tags: TagSet, scanner: Scanner, position: int) -> None:
        old = self._extended(name) if name in self.named else None
        if name in self._defined_at and old is not tags:
            cause = f"the set {name!r} has another definition at {self._defined_at[name]}"
            raise scanner.error(cause, position)
        self.named[name] = tags
        self._defined_at[name] = f"{scanner.file}:{scanner.line(position)}"

    def undefine(self, name: str) -> None:
        for table in (self.named, self._defined_at, self._additions):
            table.pop(name, None)

    def extend(self, name: str, more: TagList, scanner: Scanner, position: int) -> None:
        old = self.named.get(name)
        if not isinstance(old, TagList):
            raise scanner.error(f"+= needs an earlier LIST named {name!r}", position)
        if name not in self._additions:
            self._additions[name] = list(self._copy(old.members, scanner, position))
        self._additions[name] += more.members

    def _extended(self, name: str) -> TagSet:
        if name in self._additions:
            self.named[name] = self._list(self._additions.pop(name))
        return self.named[name]

    def _copy(self, members: Iterable[Member], scanner: Scanner, position: int) -> Iterator[Member]:
        """Counted, or a short grammar could make more and more copies of ever longer lists."""
        for member in members:
            self._copied_tags += len(member)
            if self._copied_tags > _MAX_COPIED_TAGS:
                cause = f"+=, \\, ∩ and ∆ may copy at most {_MAX_COPIED_TAGS:,} tags in a grammar"
                raise scanner.error(cause, position)
            yield member

    def check_strictness(self, tag: Tag, scanner: Scanner, position: int) -> None:
        if not self.strictness.allows(tag):
            raise scanner.error(f"the tag {tag.text} is not among the STRICT-TAGS", position)

    def read_tag(self, scanner: Scanner, *, in_brackets: bool) -> Tag:
        start = scanner.position
        tag = read_tag(scanner, in_brackets=in_brackets)
        self.check_strictness(tag, scanner, start)
        if not self.link_tag_error and _LINK_TAG.fullmatch(tag.text):
            feature = f"the tag {tag.text} in a grammar with relations"
            self.link_tag_error = scanner.unsupported(feature, start)
        for written in SET_IN_VARSTRING.findall(tag.text) if tag.kind == VARSTRING else ():
            self.in_varstrings[written] = self._look_up(written, scanner, start)
        return tag

    def read_list(self, scanner: Scanner) -> TagList:
        """The members of a LIST, up to and with its semicolon."""
        start = scanner.position
        members: list[Member] = []
        while not scanner.at(";"):
            if scanner.at_end():
                raise scanner.error("this list has no closing ';'", start)
            if scanner.at("("):
                members.append(self._read_composite(scanner))
            else:
                members.append((self.read_tag(scanner, in_brackets=False),))
        if not members:
            raise scanner.error("a list needs at least one tag")
        scanner.accept(";")
        return self._list(commonest_first(members))

    def read_expression(self, scanner: Scanner, *, in_sequence: bool = False) -> TagSet:
        """`in_sequence`, a comma or a square bracket ends the name of a set."""
        start = scanner.position
        names = _NAME_IN_SEQUENCE if in_sequence else _NAME
        operands = [self._read_operand(scanner, names)]
        operators = ""
        while operator := scanner.take(_OPERATOR):
            operand = self._read_operand(scanner, names)
            if operator in _MEMBER_OPERATORS:
                operands[-1] = self._combine_members(
                    operands[-1], operator, operand, scanner, start
                )
            else:
                operators += "|" if operator.upper() == "OR" else operator
                operands.append(operand)
        if not operators:
            return operands[0]
        if set(operators) == {"|"} and all(map(_has_one_member, operands)):
            members = [tags.members[0] for operand in operands for tags in lists_in(operand)]
            return self._list(commonest_first(members))
        depth = 1 + max(operand.depth for operand in operands)
        scanner.check_nesting(depth, "sets", start)
        expression = Expression(tuple(operands), operators, depth)
        return self._by_content.setdefault((operators, *operands), expression)

    def lacks_position(self, scanner: Scanner) -> bool:
        """Whether a context starts with a set, whose letters might pass for a position."""
        return scanner.peek(_NAME) in self.named and bool(scanner.peek(_LONE_SET))

    def _read_operand(self, scanner: Scanner, names: re.Pattern[str]) -> TagSet:
        start = scanner.position
        if scanner.at("("):
            member = self._read_composite(scanner)
            if not self.strictness.allows_inline_set(member):
                raise scanner.error("the option no-inline-sets forbids this set", start)
            return self._list([member])
        written = scanner.take(names)
        if not written:
            raise scanner.unexpected("a set")
        return self._look_up(written, scanner, start)

    def _look_up(self, written: str, scanner: Scanner, start: int) -> TagSet:
        prefix = written[:2] if written.startswith(("$$", "&&")) else ""
        name = written[len(prefix) :]
        if name not in self.named:
            self.define(name, self._implied(name, scanner, start), scanner, start)
        tags = self._extended(name)
        if not prefix:
            return tags
        scanner.check_nesting(tags.depth + 1, "sets", start)
        return self._by_content.setdefault((prefix, tags), Unified(prefix, tags, tags.depth + 1))

    def _implied(self, name: str, scanner: Scanner, start: int) -> TagList:
        """A set that needs no definition: a magic one, or a tag of LIST-TAGS or STRICT-TAGS."""
        if name == "_PAREN_":
            return self._list([(Tag("_LEFT_", LANDMARK),), (Tag("_RIGHT_", LANDMARK),)])
        if MAGIC.fullmatch(name):
            if name[2].isdigit():
                raise scanner.unsupported(f"the magic set {name}", start)
            return self._list([(Tag(name, LANDMARK),)])
        if name not in self.strictness.set_names:
            raise scanner.error(f"the set {name!r} is not defined", start)
        self.check_strictness(self.strictness.set_names[name], scanner, start)
        return self._list([(self.strictness.set_names[name],)])

    def _read_composite(self, scanner: Scanner) -> Member:
        start = scanner.position
        scanner.accept("(")
        tags = []
        while not scanner.accept(")"):
            tags.append(self.read_tag(scanner, in_brackets=True))
        if not tags:
            raise scanner.error("() is empty; the set that matches everything is (*)", start)
        return tuple(tags)

    def _list(self, members: Iterable[Member]) -> TagList:
        tags = TagList(tuple(dict.fromkeys(members)))
        return self._by_content.setdefault(frozenset(tags.members), tags)  # type: ignore[return-value]

    def _combine_members(
        self, left: TagSet, operator: str, right: TagSet, scanner: Scanner, position: int
    ) -> TagList:
        """Difference, intersection and symmetric difference compare members, not readings."""
        ours, theirs = (
            dict.fromkeys(
                member
                for tags in lists_in(side)
                for member in self._copy(compared_members(tags), scanner, position)
            )
            for side in (left, right)
        )
        kept = [member for member in ours if (member in theirs) == (operator == "∩")]
        if operator == "∆":
            kept += [member for member in theirs if member not in ours]
        return self._list(commonest_first(kept))


def _has_one_member(tags: TagSet) -> bool:
    return isinstance(tags, TagList) and len(tags.members) == 1


def lists_in(tags: TagSet) -> Iterator[TagList]:
    """Each list inside a set, whatever operators join them."""
    return (part for part in parts_of(tags) if isinstance(part, TagList))


def unifies(tags: TagSet) -> bool:
    return any(isinstance(part, Unified) for part in parts_of(tags))


def parts_of(tags: TagSet, *, open_unified: bool = True) -> Iterator[TagSet]:
    """A set and all the sets inside it, each once, from left to right."""
    pending, seen = [tags], set()
    while pending:
        part = pending.pop()
        if part in seen:
            continue
        seen.add(part)
        yield part
        if isinstance(part, Expression):
            pending += part.operands[::-1]
        elif isinstance(part, Unified) and open_unified:
            pending.append(part.operand)
