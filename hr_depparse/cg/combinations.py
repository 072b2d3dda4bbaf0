"""Finds the combinations of features that are refused, as `vislcg3` follows no rule in them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from .keywords import RESHAPING
from .sets import lists_in
from .syntax import NEVER, NUMERIC, Context, Grammar, Modifier, Rule, Tag, TagSet
from .usage import tests_of, tests_under

_TOO_MANY = 2
_ENCLOSING = "ENCL_FINAL", "ENCL_INNER", "ENCL_OUTER"


def unsupported_rules(grammar: Grammar) -> Iterator[tuple[Rule, str]]:
    """Each such rule, with a name for what it does."""
    in_templates = _count_in_templates(grammar.templates)
    protects = any(rule.keyword == "PROTECT" for rule in grammar.rules)
    enclosing = [name for rule in grammar.rules for name in rule.options if name in _ENCLOSING]
    for rule in grammar.rules:
        if rule.section.timing == NEVER:
            continue
        if grammar.parentheses and rule.keyword in RESHAPING:
            yield rule, f"{rule.keyword} in a grammar with PARENTHESES"
        if grammar.parentheses and enclosing and rule.keyword == "DELIMIT":
            yield rule, f"DELIMIT in a grammar with PARENTHESES and {min(enclosing)}"
        if protects and rule.keyword == "IFF":
            yield rule, "IFF in a grammar with PROTECT"
        if rule.keyword == "COPY" and rule.level:
            yield rule, "COPY with SUB:"
        if rule.keyword == "SUBSTITUTE" and any(map(_is_extreme, _tags_in(rule.old_tags))):
            yield rule, "MIN or MAX among the tags that SUBSTITUTE takes out"
        for test in tests_under([rule.partner, *rule.partner_contexts]):
            if any(tag.text == "_SAME_BASIC_" for tag in _tags_in(test.tags)):
                yield rule, "_SAME_BASIC_ in the tests of a second cohort"
        yield from ((rule, fault) for fault in _faults_of_finder(rule))
        if not any(test.modifiers & Modifier.AFFECTS or test.template for test in tests_of(rule)):
            continue
        own = sum(_count_letters(test, in_templates) for test in rule.contexts)
        others = [_count_letters(t, in_templates) for t in (rule.partner, *rule.partner_contexts)]
        if max(own, *others) >= _TOO_MANY:
            yield rule, "the position letter A under NOT or NEGATE, or on two tests that must hold,"
        if own and rule.keyword in ("IFF", "DELIMIT"):
            yield rule, f"{rule.keyword} with the position letter A"
        if own and rule.level:
            yield rule, "the position letter A in a rule with SUB:"
        if own and (rule.partner or rule.partner_contexts):
            yield rule, f"the position letter A in the tests of the target of {rule.keyword}"


def _faults_of_finder(rule: Rule) -> Iterator[str]:
    """Of the context that finds the rule's second cohort."""
    tests = list(tests_under([rule.partner]))
    if tests and tests[0].negated and {"_MARK_", "_TARGET_"} & _names_in(tests[0]):
        yield "_MARK_ or _TARGET_ under a NEGATE that finds a second cohort"
    choices = tests_under([choice for test in tests for choice in test.alternatives])
    if any(test.modifiers & Modifier.NONE_OF for test in choices):
        yield "NONE in an alternative that finds a second cohort"
    marks = any(test.modifiers & Modifier.SETS_MARK for test in tests_under([*rule.contexts]))
    if marks and rule.keyword in ("MOVE", "SWITCH") and any(map(_reads_mark, tests)):
        yield f"a mark that {rule.keyword} sets before it finds a second cohort, and uses there,"


def _reads_mark(test: Context) -> bool:
    return bool(test.modifiers & Modifier.FROM_MARK) or "_MARK_" in _names_in(test)


def _names_in(test: Context) -> set[str]:
    sets = test.tags, test.barrier, test.careful_barrier
    return {tag.text for tags in sets for tag in _tags_in(tags)}


def _tags_in(tags: TagSet | None) -> Iterator[Tag]:
    for part in lists_in(tags) if tags else ():
        for member in part.members:
            yield from member


def _is_extreme(tag: Tag) -> bool:
    return tag.kind == NUMERIC and tag.text.endswith(("MIN>", "MAX>"))


def _count_letters(test: Context | None, in_templates: Mapping[str, int]) -> int:
    """The most tests with A on one way through a context. One that is negated is too many."""
    count, negated = 0, False
    while test:
        negated |= test.negated
        inside = [_count_letters(choice, in_templates) for choice in test.alternatives]
        own = bool(test.modifiers & Modifier.AFFECTS) + max([in_templates[test.template], *inside])
        count += own * (_TOO_MANY if negated or test.inverted else 1)
        test = test.link
    return min(count, _TOO_MANY)


def _count_in_templates(templates: Mapping[str, Context]) -> Counter[str]:
    """Templates may use each other in a circle, so the counts are raised until they settle."""
    users = defaultdict(set)
    for name, root in templates.items():
        for test in tests_under([root]):
            users[test.template].add(name)
    counts: Counter[str] = Counter()
    pending = set(templates)
    while pending:
        name = pending.pop()
        if (count := _count_letters(templates[name], counts)) > counts[name]:
            counts[name] = count
            pending |= users[name]
    return counts
