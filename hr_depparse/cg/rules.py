"""Reads one rule of a grammar."""

import re
from collections.abc import Collection
from itertools import pairwise

from .combinations import unsupported_rules
from .contexts import ContextReader
from .keywords import ATTACHING, MAKING_COHORTS, OPTIONS, RELATING, RIVAL_OPTIONS, RULE_KEYWORDS
from .ordering import flat_tags
from .scanner import Scanner
from .sets import SetReader, lists_in, parts_of, unifies
from .syntax import (
    ALL_LEVELS,
    CASELESS,
    LITERAL,
    NUMERIC,
    REGEX,
    VARSTRING,
    WILDCARD,
    Context,
    Expression,
    Grammar,
    GrammarError,
    Rule,
    Section,
    Tag,
    TagList,
    TagSet,
    Unified,
)
from .tags import is_form, is_lemma

RULE_KEYWORD = re.compile("|".join(sorted(RULE_KEYWORDS, key=len, reverse=True)), re.IGNORECASE)

_NAME = re.compile(r":(?:[^\s;(\\]|\\.)*")
_LEVEL = re.compile(r"SUB:(\*|[-+]?[0-9]{1,9})")
_UNSUPPORTED_OPTIONS = ("NOMAPPED", "NOPARENT", "DETACH")
_EDITING = ("SUBSTITUTE", "ADD", "MAP", "REPLACE", "COPY")
_PLACING = ("ADD", "MAP", "COPY")  # BEFORE or AFTER may stand among their options too
_TAKE_TAGS = (*_EDITING, "APPEND", "SETVARIABLE", "REMVARIABLE", "JUMP", *RELATING, *MAKING_COHORTS)
_ADDABLE = {LITERAL, CASELESS, NUMERIC, VARSTRING}

Options = dict[str, int]  # each has 1, but SUB has its level


def read_options(scanner: Scanner, set_names: Collection[str] = ()) -> Options:
    options: Options = {}
    while True:
        option = scanner.peek().upper()
        if level := _LEVEL.fullmatch(option):
            options["SUB"] = ALL_LEVELS if level[1] == "*" else int(level[1])
        elif option in OPTIONS and not _names_a_set(scanner, set_names):
            if any(
                option in group and group & (options.keys() - {option}) for group in RIVAL_OPTIONS
            ):
                raise scanner.error(f"the rule option {option} contradicts an earlier one")
            options[option] = 1
        elif option in _UNSUPPORTED_OPTIONS and scanner.peek() not in set_names:
            raise scanner.unsupported(f"the rule option {option}")
        else:
            return options
        scanner.take()


def _names_a_set(scanner: Scanner, set_names: Collection[str]) -> bool:
    """A set may have the name of an option, such as Before, but for the five oldest ones."""
    word = scanner.peek()
    oldest = ("SAFE", "UNSAFE", "KEEPORDER", "ITERATE", "NOITERATE")
    return word in set_names and word.upper() not in oldest


def _is_union(tags: TagSet) -> bool:
    parts = [part for part in parts_of(tags) if isinstance(part, Expression)]
    return all(set(part.operators) == {"|"} for part in parts)


def _lacks_reading(cohorts: TagList) -> bool:
    tags = flat_tags(cohorts)
    return is_form(tags[-1]) or any(is_form(a) and is_form(b) for a, b in pairwise(tags))


class RuleReader:
    def __init__(self, sets: SetReader, contexts: ContextReader) -> None:
        self.section_options: Options = {}
        self._sets = sets
        self._contexts = contexts
        self._jumps: dict[str, GrammarError] = {}  # an anchor may come after the JUMP
        self._places: dict[int, tuple[Scanner, int]] = {}  # by the id of a rule

    def check_jumps(self, anchors: Collection[str]) -> None:
        for name, error in self._jumps.items():
            if name not in anchors:
                raise error

    def check_combinations(self, grammar: Grammar) -> None:
        for rule, feature in unsupported_rules(grammar):
            scanner, start = self._places[id(rule)]
            raise scanner.unsupported(feature, start)

    def read(self, scanner: Scanner, form: Tag | None, section: Section) -> Rule:
        """The closing semicolon is optional: the next statement shows where a rule ends."""
        start = scanner.position
        keyword = scanner.take(RULE_KEYWORD).upper()
        name = scanner.take(_NAME)[1:]
        rule = Rule(keyword, name, scanner.file, scanner.line(start), section, TagList(()), form)
        self._read_options(scanner, rule)
        if rule.level == ALL_LEVELS and keyword in _EDITING:
            raise scanner.error(f"{keyword} cannot change all levels at once with SUB:*", start)
        if "WITHCHILD" in rule.options:
            rule.children = self._sets.read_expression(scanner)
        self._read_arguments(scanner, rule)
        if scanner.peek().upper() == "TARGET" or scanner.peek() not in self._sets.named:
            scanner.accept_prefix("TARGET")
        rule.target = self._sets.read_expression(scanner)
        scanner.accept_keyword("IF")
        rule.contexts = self._read_contexts(scanner)
        self._read_partner(scanner, rule)
        self._places[id(rule)] = scanner, start
        return rule

    def _read_options(self, scanner: Scanner, rule: Rule) -> None:
        own = read_options(scanner, self._sets.named)
        overruled = set().union(*(group for group in RIVAL_OPTIONS if group & own.keys()))
        options = {
            key: self.section_options[key] for key in self.section_options.keys() - overruled
        }
        rule.level = own.get("SUB") or options.get("SUB", 0)  # SUB:0 overrules nothing in CG-3
        rule.options = frozenset({*options, *own} - {"SUB"})

    def _read_arguments(self, scanner: Scanner, rule: Rule) -> None:
        """All that stands between a rule's options and its target."""
        keyword, start = rule.keyword, scanner.position
        if keyword in ("SUBSTITUTE", "SETVARIABLE"):
            rule.old_tags = self._read_tags(scanner, None if keyword == "SUBSTITUTE" else keyword)
        if keyword in _TAKE_TAGS:
            rule.new_tags = self._read_tags(scanner, keyword)
        if keyword in RELATING and keyword.endswith("S"):
            rule.old_tags = self._read_tags(scanner, keyword)
        elif keyword == "COPY" and scanner.accept_keyword("EXCEPT"):
            rule.old_tags = self._read_tags(scanner, None)
        elif keyword == "RESTORE":
            rule.restored = self._sets.read_expression(scanner)
        elif keyword == "JUMP" and isinstance(rule.new_tags, TagList):
            for tag in flat_tags(rule.new_tags)[:1]:
                if tag.kind != VARSTRING:
                    error = scanner.error(f"there is no anchor {tag.text!r}", start)
                    self._jumps.setdefault(tag.text, error)
        if keyword == "ADDCOHORT":
            self._read_side(scanner, rule)
            rule.children = self._read_children(scanner) or rule.children
        elif (
            scanner.peek().upper() in ("BEFORE", "AFTER") and scanner.peek() not in self._sets.named
        ):
            if keyword not in _PLACING:
                raise scanner.unsupported(f"{keyword} with {scanner.peek().upper()}")
            self._read_side(scanner, rule)
        if keyword in _PLACING and rule.options & {"BEFORE", "AFTER"}:
            rule.place = self._read_tags(scanner, None)

    def _read_side(self, scanner: Scanner, rule: Rule) -> None:
        side = scanner.peek().upper()
        if side not in ("BEFORE", "AFTER"):
            raise scanner.unexpected(f"BEFORE or AFTER in {rule.keyword}")
        scanner.take()
        rule.options = rule.options - {"BEFORE", "AFTER"} | {side}

    def _read_children(self, scanner: Scanner) -> TagSet | None:
        if scanner.accept_keyword("WITHCHILD"):
            return self._sets.read_expression(scanner)
        scanner.accept_keyword("NOCHILD")
        return None

    def _read_contexts(self, scanner: Scanner) -> list[Context]:
        contexts = []
        while scanner.at("("):
            contexts.append(self._contexts.read(scanner))
        return contexts

    def _read_partner(self, scanner: Scanner, rule: Rule) -> None:
        keyword = rule.keyword
        if keyword in ATTACHING or keyword in RELATING:
            if scanner.accept_keyword("FROM"):
                rule.options |= {"REVERSE"}
            elif not scanner.accept_keyword("TO"):
                raise scanner.unexpected(f"TO or FROM after the target of {keyword}")
        elif keyword == "MOVE":
            self._read_side(scanner, rule)
            rule.partner_children = self._read_children(scanner)
        elif keyword not in ("SWITCH", "MERGECOHORTS"):
            return
        elif not scanner.accept_keyword("WITH"):
            raise scanner.unexpected(f"WITH after the target of {keyword}")
        contexts = [self._contexts.read(scanner), *self._read_contexts(scanner)]
        if keyword != "MERGECOHORTS":
            rule.partner = contexts.pop(0)
        rule.partner_contexts = contexts

    def _read_tags(self, scanner: Scanner, added_by: str | None) -> TagSet:
        """A set that stands for tags to put into a reading, or to look for in it."""
        start = scanner.position
        with self._sets.strictness.inline_sets_allowed():
            tags = self._sets.read_expression(scanner)
        # Beside a unified set, CG-3 takes any operator to mean "and these tags too".
        if not unifies(tags) and not _is_union(tags):
            raise scanner.error("only OR can join the tags that a rule changes", start)
        if not all(_is_union(part) for part in parts_of(tags) if isinstance(part, Unified)):
            raise scanner.unsupported("taking tags from a unified set that has +, - or ^", start)
        members = [member for part in lists_in(tags) for member in part.members]
        kinds = {tag.kind for member in members for tag in member}
        if added_by and kinds & {REGEX, WILDCARD}:
            raise scanner.unsupported(f"a regular expression among the tags of {added_by}", start)
        if added_by in ("SETVARIABLE", "REMVARIABLE") and VARSTRING in kinds:
            raise scanner.unsupported(f"a variable string in {added_by}", start)
        if others := kinds - _ADDABLE - {REGEX, WILDCARD}:
            raise scanner.unsupported(f"a {min(others)} tag among those that a rule changes", start)
        first = [member[0] for member in members]
        if VARSTRING not in (tag.kind for tag in first):
            if added_by == "APPEND" and not any(map(is_lemma, first)):
                raise scanner.error('the tags of APPEND must start with a "lemma"', start)
            if added_by in MAKING_COHORTS and not any(map(is_form, first)):
                raise scanner.error(f'the tags of {added_by} must start with a "<form>"', start)
            if added_by in MAKING_COHORTS and isinstance(tags, TagList) and _lacks_reading(tags):
                raise scanner.unsupported(f"a cohort with no reading in {added_by}", start)
        return tags
