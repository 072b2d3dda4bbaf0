"""Flattens a grammar into the numbered tables that the engine runs. See program.hpp."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .keywords import ENGINE_OPTIONS, ITERATING, RESHAPING, RULE_KEYWORDS
from .patterns import Patterns, gather_patterns
from .set_table import (
    BOUND_MEMBER,
    BOUND_SETS,
    CAPTURE,
    CAPTURES,
    CHECKS,
    EXPRESSION,
    LIST,
    NONE,
    SetRow,
    SetTable,
    TagsRow,
    blocks,
    plain,
)
from .sets import lists_in, unifies
from .syntax import (
    AFTER,
    BEFORE,
    CASELESS,
    LITERAL,
    MAIN,
    NEVER,
    REGEX,
    WILDCARD,
    Context,
    Grammar,
    GrammarError,
    Rule,
    Tag,
    TagSet,
)
from .tags import ANY, ANY_FORM, ANY_LEMMA, ANY_SECONDARY
from .traces import trace_of
from .usage import Usage

__all__ = [
    "BOUND_MEMBER",
    "BOUND_SETS",
    "CAPTURE",
    "EXPRESSION",
    "LIST",
    "NONE",
    "Program",
    "RuleRow",
    "SetRow",
    "TagsRow",
    "TestRow",
    "check_words_stay",
]

_WILDCARD_REGEXES = {
    ANY_FORM.text: '^"<.*>"$',
    ANY_LEMMA.text: '^"(?!<.*>"$).*"$',
    ANY_SECONDARY.text: "^<.*>$",
}


class TestRow(NamedTuple):
    context: Context
    set: int
    barrier: int
    careful_barrier: int
    link: int
    alternatives: list[int]


class RuleRow(NamedTuple):
    number: int
    action: int
    target: int
    form: int
    tests: list[int]
    old_tags: list[TagsRow]
    new_tags: list[TagsRow]
    waking_tags: set[str]  # see Runner::run_forgetful_rule
    unsafe: bool
    iterates: bool
    trace: str  # as --trace prints it
    label: str  # the name, else file and line
    description: str
    partner: int = NONE
    partner_tests: Sequence[int] = ()
    options: int = 0
    level: int = 0
    place: Sequence[TagsRow] = ()
    children: int = NONE
    partner_children: int = NONE
    restored: int = NONE


def check_words_stay(grammar: Grammar) -> None:
    """Refuse a grammar that cannot run on words that are given, such as a Doc's."""
    for rule in grammar.rules:
        if rule.keyword in RESHAPING and rule.section.timing != NEVER:
            raise GrammarError(
                f"the rule {rule.describe()} would add, remove or move a token, which is not "
                "supported in a pipeline; `hr-depparse cg` runs it on a stream"
            )


class Program:
    """`sections` has the numbers, from 1, of the repeating sections to run. By default all do."""

    def __init__(self, grammar: Grammar, sections: Sequence[int] | None = None) -> None:
        self.grammar = grammar
        self.mapping_prefix = grammar.mapping_prefix
        self._table = SetTable(grammar)
        self.sets = self._table.rows
        self.varstrings = self._table.varstrings
        self.tests: list[TestRow] = []
        self.rules: list[RuleRow] = []
        self.stages: list[tuple[int, int, bool]] = []  # first rule, end, and whether it repeats
        self._rule_numbers = {id(rule): number for number, rule in enumerate(grammar.rules)}
        self._templates: dict[tuple[str, bool], int] = {}  # the test for each, with groups or not
        self._unfilled: list[tuple[str, bool]] = []

        usage = Usage(grammar)
        self._usage = usage
        self.forgetful = usage.forgetful
        self.has_dependencies, self.has_relations = usage.dependencies, usage.relations
        self.spans_windows = usage.spans_windows
        self.delimiters = self._table.number(grammar.sets.get("_S_DELIMITERS_"))
        self.soft_delimiters = self._table.number(grammar.sets.get("_S_SOFT_DELIMITERS_"))
        self.static_sets = {
            name: self._table.number(grammar.sets[name]) for name in grammar.static_sets
        }
        self._add_stages(grammar, sections)
        self._fill_templates()
        self.features = self._table.number_features()

    def _add_stages(self, grammar: Grammar, chosen: Sequence[int] | None) -> None:
        by_section = defaultdict(list)
        for rule in grammar.rules:
            by_section[rule.section].append(rule)
        self._add_stage(0, [rule for rule in grammar.rules if rule.section.timing == BEFORE], False)
        first = len(self.rules)
        sections = [section for section in grammar.sections if section.timing == MAIN]
        while sections and not by_section[sections[-1]]:
            sections.pop()
        rules = {number: by_section[section] for number, section in enumerate(sections, 1)}
        # Each runs with all that came before it. As in CG-3, so does one that the grammar lacks.
        for number in rules if chosen is None else sorted(set(chosen)):
            self._add_stage(first, rules.get(number, []), True)
        after = [rule for rule in grammar.rules if rule.section.timing == AFTER]
        self._add_stage(len(self.rules), after, False)

    def _add_stage(self, first: int, rules: list[Rule], repeats: bool) -> None:
        self.rules += map(self._rule, rules)
        self.stages.append((first, len(self.rules), repeats))

    def _rule(self, rule: Rule) -> RuleRow:
        table, options = self._table, rule.options
        table.takes_groups = self._usage.needs_groups(rule)
        iterates = "ITERATE" in options or (
            rule.keyword in ITERATING and "NOITERATE" not in options
        )
        return RuleRow(
            number=self._rule_numbers[id(rule)],
            action=RULE_KEYWORDS.index(rule.keyword),
            target=table.number(rule.target),
            form=table.add(SetRow(LIST, members=((rule.form,),))) if rule.form else NONE,
            tests=[self._test(context) for context in rule.contexts],
            partner=self._test(rule.partner),
            partner_tests=[self._test(context) for context in rule.partner_contexts],
            old_tags=table.sought_tags(rule.old_tags),
            new_tags=table.added_tags(rule.new_tags),
            place=table.sought_tags(rule.place),
            children=table.number(rule.children),
            partner_children=table.number(rule.partner_children),
            restored=table.number(rule.restored),
            waking_tags=_waking_tags(rule.target) if self.forgetful else set(),
            level=rule.level,
            options=sum(1 << ENGINE_OPTIONS.index(name) for name in options & set(ENGINE_OPTIONS)),
            unsafe="UNSAFE" in options,
            iterates=iterates,
            trace=trace_of(rule),
            label=" ".join((rule.name or f"{Path(rule.file).name}:{rule.line}").split()),
            description=rule.describe(),
        )

    def _test(self, context: Context | None) -> int:
        if context is None:
            return NONE
        self.tests.append(self._test_row(context))
        return len(self.tests) - 1

    def _test_row(self, context: Context) -> TestRow:
        alternatives = [self._test(alternative) for alternative in context.alternatives]
        return TestRow(
            context,
            self._table.number(context.tags),
            self._table.number(context.barrier),
            self._table.number(context.careful_barrier),
            self._test(context.link),
            [self._template(context.template)] if context.template else alternatives,
        )

    def _template(self, name: str) -> int:
        """Its row is filled in later, since a template may refer to itself."""
        key = name, self._table.takes_groups
        if key not in self._templates:
            self._templates[key] = self._test(Context())
            self._unfilled.append(key)
        return self._templates[key]

    def _fill_templates(self) -> None:
        while self._unfilled:
            name, self._table.takes_groups = key = self._unfilled.pop()
            self.tests[self._templates[key]] = self._test_row(self.grammar.templates[name])

    def check_of(self, tag: Tag) -> tuple[int, str, int]:
        """The kind, text and number of a Check in program.hpp."""
        number = self.features[tag] if tag.kind == REGEX else self.varstring_of(tag)
        return CHECKS.index(tag.kind), tag.text, number

    def varstring_of(self, tag: Tag) -> int:
        return self._table.varstring_numbers.get(tag, NONE)

    def list_features(self, row: SetRow) -> tuple[list[tuple[int, ...]], list[int]]:
        """The features of each member of a list, and the features that make the list fail."""
        if (ANY,) in row.members:
            return [()], []
        members = {
            tuple(sorted({self.features[tag] for tag in member if tag not in CAPTURES[:2]}))
            for member in row.members
            if not any(tag.fail_fast or tag == ANY for tag in member)
        }
        blockers = [self.features[plain(member[0])] for member in row.members if blocks(member)]
        return sorted(members), blockers

    def pattern_of(self, tag: Tag) -> int:
        return self.features[plain(tag)] if tag.kind in (CASELESS, REGEX, WILDCARD) else NONE

    def patterns(self) -> Patterns:
        caseless = defaultdict(list)
        regexes = {}
        for tag, feature in self.features.items():
            if tag.kind == CASELESS:
                caseless[tag.text.casefold()].append(feature)
            elif tag.kind == REGEX:
                regexes[tag.text] = feature
            elif tag.kind == WILDCARD and (tag == ANY_SECONDARY or tag in self._table.located):
                regexes[f"(?:{_WILDCARD_REGEXES[tag.text]})"] = feature
        return gather_patterns(dict(caseless), regexes)


def _waking_tags(target: TagSet) -> set[str]:
    """The tags that a target names, if it has nothing but literal ones."""
    tags = {tag for part in lists_in(target) for member in part.members for tag in member}
    if unifies(target) or any(tag.kind != LITERAL or tag == ANY for tag in tags):
        return set()
    return {tag.text for tag in tags}
