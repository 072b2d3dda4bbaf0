"""Random grammars that use the rest of CG-3, against vislcg3. Set CG_SEEDS for more of them.

Each has one family of features, and often a second. CG_FAMILIES names the ones to use.
"""

import os
import random
import re

import pytest

from hr_depparse.cg import GrammarError, StreamProcessor, parse_grammar

SEEDS = int(os.environ.get("CG_SEEDS", 150))

KINDS, CASES = ["n", "v", "adj"], ["nom", "acc"]
TAGS = [*KINDS, *CASES, "x", "y"]
WORDS = ["a", "ab", "Čb", "ba"]
NUMBERS = ["<W:1>", "<W:2>", "<W=3.5>", "<W:-4>", "<V:2>"]
COMPARISONS = ["<W>1>", "<W<=2>", "<W=MAX>", "<W:MIN>", "<W!=2>", "<W:2>", "<V>=2>", "<W<MAX>"]
CAPTURES = ['"<(.)(.*)>"r', '"([^<]*)b"r', '"<(a|č)b>"ri', "/^\\([nv]\\)$/r"]
MADE = ['"$1"v', "<$2-$1>v", "VSTR:%U$1x", "VSTR:@%u$1", 'VSTR:"$1.*"r', "<{$$Case}>v"]
RELATIONS = ["ADDRELATION", "ADDRELATION", "SETRELATION", "REMRELATION"]

# For each family: rule keywords, letters of positions, rule options and tags.
FAMILIES = {
    "levels": ("", "/1 /1 /-1 /2 /*", "SUB:1 SUB:1 SUB:-1 SUB:2", ""),
    "origin": ("", "O O o", "", ""),
    "marks": ("", "X X x x", "REMEMBERX", "_MARK_ _TARGET_"),
    "affect": ("", "A", "", ""),
    "varstrings": ("ADD SUBSTITUTE APPEND", "", "", " ".join(CAPTURES * 2)),
    "numbers": ("", "", "", " ".join(COMPARISONS)),
    "cohorts": ("REMCOHORT ADDCOHORT SPLITCOHORT MERGECOHORTS", "", "", "<<< >>>"),
    "moves": ("MOVE SWITCH", "", "", ""),
    "delimit": ("DELIMIT", "", "", "<<< >>>"),
    "readings": ("COPY COPY PROTECT UNPROTECT", "", "UNMAPLAST REPEAT", "@A @B"),
    "removed": ("RESTORE", "D d I", "DELAYED IGNORED LOOKDELETED LOOKDELAYED LOOKIGNORED", ""),
    "active": ("", "T t", "", "_SAME_BASIC_"),
    "dependencies": ("SETPARENT SETCHILD", "", "NEAREST ALLOWLOOP REVERSE", ""),
    "relations": (" ".join(RELATIONS + [f"{name}S" for name in RELATIONS]), "", "", ""),
    "templates": ("", "", "", ""),
    "variables": ("SETVARIABLE REMVARIABLE", "", "", "VAR:a VAR:b VAR:a=1 META:/<p>/r"),
    "jumps": ("JUMP", "", "", ""),
    "brackets": ("", "", "ENCL_INNER ENCL_OUTER ENCL_FINAL", "_LEFT_ _RIGHT_ _ENCL_"),
    "windows": ("", "W W < >", "", "<<< >>>"),
}
# vislcg3 loses captures in these. docs/cg-differences.md lists the slips that are avoided here.
KNOWN_TO_DIFFER = [{"affect", "varstrings"}, {"levels", "varstrings"}]
REFUSED = re.compile(
    "(letter A|PARENTHESES|PROTECT|DELIMIT across|MIN or MAX|second cohort|SUB:).* not supported"
)
CHOSEN = os.environ.get("CG_FAMILIES", " ".join(FAMILIES)).split()
COMMON = ["SELECT", "REMOVE", "REMOVE", "ADD", "ADD", "ADD", "MAP", "SUBSTITUTE", "IFF", "REPLACE"]
# These may never settle if they run again.
GROWING = ("COPY", "APPEND", "MOVE", "SWITCH", "RESTORE")


class FeatureMaker(random.Random):
    def choose_families(self, families):
        self.families = families
        columns = zip(*(FAMILIES[family] for family in families))
        self.keywords, self.letters, self.options, self.tags = (
            " ".join(c).split() for c in columns
        )

    def chance(self, probability):
        return self.random() < probability

    def has(self, family, probability=1):
        return family in self.families and self.chance(probability)

    def tag(self):
        return self.choice(self.tags if self.tags and self.chance(0.35) else TAGS)

    def expression(self):
        if self.chance(0.15):
            return "(*)"
        if self.has("varstrings", 0.2):
            return self.choice(["$$Case", f"({self.choice(MADE[:1] + MADE[4:5])})"])
        if self.chance(0.75):
            return f"({self.tag()})"
        operator = self.choice(["+", "-"] + ["OR"] * 2 * (not self.has("varstrings")))
        return f"({self.tag()}) {operator} ({self.tag()})"

    def position(self):
        if self.has("dependencies", 0.5):
            line = self.choice(["p", "c", "s", "p", "c", "pp", "cc", "p*", "c*", "s*"])
            extra = self.choice(["", "", "", "S", "l", "r", "ll", "rr", "C"])
            extra = extra[:1] if line in ("p", "p*") else extra
            return line + extra + "W" * self.has("windows", 0.5)
        if self.has("relations", 0.4):
            return self.choice(["", "", "", "S", "l", "rr"]) + self.choice(["r:a", "r:b", "r:*"])
        if self.has("brackets", 0.15):
            return self.choice("LR")
        letter = self.choice(self.letters) if self.letters and self.chance(0.5) else ""
        is_own = letter in ("T", "t") and self.chance(0.7)
        offset = 0 if is_own else self.choice([-2, -1, -1, 0, 0, 1, 1, 2])
        stars = self.choice(["", "", "", "*", "*", "**"])
        return f"{stars}{offset}{'C' * self.chance(0.15)}{letter}"

    def test(self, depth):
        words = ["NEGATE"] * self.chance(0.07)
        if self.templates and self.chance(0.4):
            words += [self.choice(["-1", "1", "*1", "-2"])] * self.chance(0.3)
            words.append(f"T:{self.choice([*self.templates])}")
        elif self.has("templates", 0.1):
            words.append(f"[{self.expression()}, {self.expression()}]")
        elif depth < 2 and self.chance(0.07):
            words.append(f"({self.test(depth + 1)}) OR ({self.test(depth + 1)})")
        else:
            position = self.position()
            if re.search("[pcs:]", position) and self.chance(0.25):
                words.append(self.choice(["ALL", "NONE"]))
            else:
                words += ["NOT"] * self.chance(0.15)
            words += [position, self.expression()]
            # vislcg3 takes a set that failed on some readings to fail on the others too.
            if re.search("[Tt/]", position):
                words.append("OR (VAR:never)")
            if re.search(r"(?<![:/])\*", position) and self.chance(0.35):
                words += [self.choice(["BARRIER", "BARRIER", "CBARRIER"]), self.expression()]
                words += ["OR (VAR:never)"] * bool(re.search("[Tt]", position))
        if depth < 3 and "NONE" not in words and self.chance(0.3):
            words += ["LINK", self.test(depth + 1)]
        return " ".join(words)

    def contexts(self, counts=(0, 1, 1, 1, 2)):
        return [f"({self.test(0)})" for _ in range(self.choice(counts))]

    def new_tags(self):
        tags = [self.choice(TAGS), *self.choices(["k", "@A", "@B"], k=self.chance(0.3))]
        if self.has("varstrings", 0.7):
            tags.append(self.choice(MADE[:4] + MADE[5:]))
        return " ".join(tags)

    def new_cohort(self):
        return f'"<new>" "new" {self.choice(["k", "k", "* k", "k @A @B"])}'

    def arguments(self, keyword):
        if keyword in ("ADD", "MAP", "COPY", "REPLACE"):
            words = [f"({self.new_tags()})"]
            if keyword == "COPY" and self.chance(0.4):
                words += ["EXCEPT", f"({self.choice(TAGS)})"]
            if keyword != "REPLACE" and self.has("readings", 0.3):
                # vislcg3 crashes on a COPY after tags that are not side by side.
                place = " ".join(self.sample(TAGS, 1 + (keyword != "COPY" and self.chance(0.3))))
                words += [self.choice(["BEFORE", "AFTER"]), f"({place})"]
            return words
        if keyword == "SUBSTITUTE":
            old = self.choice(COMPARISONS if self.has("numbers", 0.5) else TAGS)
            return [f"({old})", f"({self.new_tags()})"]
        if keyword == "APPEND":
            return [f"({MADE[0]} k)"]
        if keyword == "ADDCOHORT":
            return [f"({self.new_cohort()})", self.choice(["BEFORE", "AFTER"]), *self.children()]
        if keyword == "SPLITCOHORT":
            first, second = self.choice([("", ""), ("c->2", "2->p"), ("1->2", "c->p")])
            return [f"({self.new_cohort()} {first} {self.new_cohort()} {second})"]
        if keyword == "MERGECOHORTS":
            return [f"({self.new_cohort()})"]
        if keyword == "MOVE":
            return self.children()
        if keyword == "RESTORE":
            return [f"({self.choice([*TAGS, '*'])})"]
        if keyword == "JUMP":
            return ["(last)"]
        if "VARIABLE" in keyword:
            value = [self.choice(["(1)", "(*)"])] * (keyword == "SETVARIABLE")
            return ["OUTPUT"] * self.chance(0.5) + [self.choice(["(a)", "(b)"]), *value]
        count = ("RELATION" in keyword) + keyword.endswith("RELATIONS")
        return self.choices(["(a)", "(b)"], k=count)

    def children(self):
        return ["WITHCHILD", self.expression()] * self.has("dependencies", 0.5)

    def partner(self, keyword):
        if keyword == "MOVE":
            words = [self.choice(["BEFORE", "AFTER"]), *self.children()]
        elif keyword in ("SWITCH", "MERGECOHORTS"):
            words = ["WITH"]
        elif keyword in ("SETPARENT", "SETCHILD") or "RELATION" in keyword:
            words = ["TO"]
        else:
            return []
        if keyword == "MERGECOHORTS":  # with >>>, vislcg3 loses the window
            positions = self.choices(["-2", "-1", "1", "2", "*1", "*-1"], k=self.randint(1, 2))
            return words + [f"({position} ({self.choice(TAGS)}))" for position in positions]
        return words + self.contexts([1, 1, 1, 2])

    def rule(self, repeats):
        keyword = self.choice(self.keywords if self.keywords and self.chance(0.5) else COMMON)
        if repeats and keyword in GROWING:
            keyword = "REMOVE"
        # vislcg3 would reorder tests, which shows in marks and captures.
        words = [keyword, "KEEPORDER"]
        option = self.choice(self.options) if self.options and self.chance(0.5) else ""
        if option and not (option == "REPEAT" and keyword in (*GROWING, "ADDCOHORT")):
            words.append(option)
        target = self.expression()
        if keyword.endswith(("COHORT", "COHORTS")):
            target += ' - ("new")'
        words += [*self.arguments(keyword), target, *self.contexts(), *self.partner(keyword), ";"]
        return " ".join(words)

    def usable_rule(self, earlier, repeats):
        """One that is not refused, and that meets no slip of vislcg3's with templates."""
        while True:
            rule = self.rule(repeats)
            try:
                parse_grammar(f"{earlier}\n{rule} ANCHOR last ;")
            except GrammarError as error:
                assert REFUSED.search(str(error))
                continue
            if not self.moves_a_twin(rule):
                return rule

    def moves_a_twin(self, rule):
        """In vislcg3, a position before a template also moves like tests that are linked to it."""
        for name in reversed(self.templates):
            rule = rule.replace(f"T:{name}", f"T:<{name}> {self.templates[name]}")
        tests = re.findall(r"T:<\w+>|[-*]*\d[^\s()]* \(\S+\)", rule)
        return re.search(r"\d T:", rule) and len(set(tests)) < len(tests)

    def grammar(self):
        lines = ['DELIMITERS = "<.>" ;', "LIST Case = nom acc ;"]
        self.templates = {}
        for number in range(3 * self.has("templates")):
            test = self.templates[f"t{number}"] = self.test(0)
            lines.append(f"TEMPLATE t{number} = {test} ;")
        if self.has("brackets"):
            lines.append('PARENTHESES = ("<(>" "<)>") ("<[>" "<]>") ;')
        repeats = False
        for _ in range(self.randint(2, 8)):
            # vislcg3 goes astray after a JUMP out of the running sections.
            if self.chance(0.15) and not (self.has("jumps") and "JUMP" in "".join(lines)):
                lines.append("SECTION")
                repeats = True
            lines.append(self.usable_rule("\n".join(lines), repeats))
        if self.has("jumps"):
            lines += ["ANCHOR last ;", "ADD (z) (*) ;"]
        return "\n".join(lines) + "\n"

    def reading(self, indent):
        tags = [self.choice(pool) for pool in (KINDS, CASES, TAGS[-2:]) if self.chance(0.7)]
        tags += self.sample(NUMBERS, self.has("numbers", 0.8))
        tags += self.sample(["@A", "@B"], self.chance(0.1))
        return " ".join([f'{indent}"{self.choice(WORDS)}"', *tags])

    def sentence(self, first_id):
        forms = WORDS + [*"()()[]"] * self.has("brackets")
        forms = [*self.choices(forms, k=self.randint(0, 8)), "."]
        has_tree, has_relations = self.has("dependencies", 0.6), self.has("relations", 0.5)
        lines = []
        for number, form in enumerate(forms, 1):
            links = f" #{number}->{self.randint(0, len(forms))}" * has_tree
            if has_relations:
                links += f" ID:{first_id + number}"
                links += f" R:a:{first_id + self.randint(1, len(forms))}" * self.chance(0.5)
            lines.append(f'"<{form}>"')
            for _ in range(self.choice([1, 1, 2, 2, 3, 4])):
                lines.append(self.reading("\t") + links)
                for depth in range(2, 2 + self.has("levels", 0.5) * self.randint(1, 2)):
                    lines.append(self.reading("\t" * depth))
            if self.chance(0.1):
                lines.append("<p>")
        if self.has("variables", 0.3):
            command = self.choice(["SETVAR:a", "SETVAR:a=1,b", "REMVAR:a", "REMVAR:b", "FLUSH"])
            lines.append(f"<STREAMCMD:{command}>")
        return "\n".join(lines) + "\n"

    def stream(self):
        return "".join(self.sentence(100 * number) for number in range(8))


def make_case(seed):
    maker = FeatureMaker(seed)
    families = [CHOSEN[seed % len(CHOSEN)], *maker.sample(CHOSEN, maker.chance(0.5))]
    maker.choose_families(families[:1] if set(families) in KNOWN_TO_DIFFER else families)
    return usable_case(maker)


def usable_case(maker):
    """Some combinations are refused only as a rule runs."""
    while True:
        grammar, stream = maker.grammar(), maker.stream()
        try:
            processor = StreamProcessor(parse_grammar(grammar))
            processor.feed(stream.encode()) + processor.finish()
        except GrammarError as error:
            if REFUSED.search(str(error)):
                continue
        return grammar, stream


@pytest.mark.parametrize("seed", range(SEEDS))
def test_same_as_vislcg3(seed, assert_same):
    assert_same(*make_case(seed))
