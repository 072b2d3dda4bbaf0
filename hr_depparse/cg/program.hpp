// A compiled grammar: plain tables, filled by loading.pxi from compiler.py.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace cg {

using Id = int32_t;
using Ids = std::vector<Id>;
using Strings = std::vector<std::string>;
constexpr Id NONE = -1;

// A rule went past a limit, or gave a result that cannot be used.
struct RuleError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// A Python function that failed. Its exception is already set.
struct CallbackError : std::exception {};

enum SetKind {
    LIST,          // matches if all the features of one member are there, and no blocker is
    EXPRESSION,    // operands joined by | + - ^
    BOUND_MEMBER,  // $$: the operand that matched first must match from then on
    BOUND_SETS,    // &&: one of the operands that matched at first must match from then on
    CAPTURE,       // a wildcard under $$: the tag that matched first must be there from then on
    CHECKED,       // its operand must match, and then each of its checks
};

enum Capture { FORM_CAPTURE, LEMMA_CAPTURE, SECONDARY_CAPTURE, CAPTURES };

// A tag whose answer does not follow from a reading's tags alone. As CHECKS in set_table.py.
struct Check {
    enum Kind { GROUPS, NUMERIC, VARIABLE, META, VARSTRING, SET_NAME, MAGIC };
    int kind = GROUPS;
    std::string text;
    Id number = NONE;  // the feature of GROUPS, or the place of a VARSTRING among the program's
};

struct Set {
    int kind = LIST;
    std::vector<Ids> members;
    Ids blockers;
    Ids operands;
    std::string operators;
    Id slot = NONE;    // where its binding is kept; for CAPTURE, what it captures
    Ids shared_slots;  // of an expression under $$, whose operands share one binding
    std::vector<Check> checks;
    // A set that unifies or has checks has no fixed answer. Its bit says only that it may match.
    bool varies = false;
    bool operands_vary = false;
    Id unified_list = NONE;  // if it varies only by asking for the bound member of that $$ list
    bool captures = false;  // and what it captures stays captured even if the set then fails
};

// The letters of a position, and the words before it. As Modifier in syntax.py.
enum Modifier : uint32_t {
    PARENT = 1 << 0,
    CHILD = 1 << 1,
    SIBLING = 1 << 2,
    RELATED = 1 << 3,
    WHOLE_LINE = 1 << 4,  // pp and cc
    SELF = 1 << 5,
    NO_BARRIER = 1 << 6,
    LEFT = 1 << 7,
    RIGHT = 1 << 8,
    LEFTMOST = 1 << 9,
    RIGHTMOST = 1 << 10,
    ALL_OF = 1 << 11,
    NONE_OF = 1 << 12,
    SPANS_LEFT = 1 << 13,
    SPANS_RIGHT = 1 << 14,
    SETS_MARK = 1 << 15,
    FROM_MARK = 1 << 16,
    AFFECTS = 1 << 17,
    MERGES = 1 << 18,
    SETS_ORIGIN = 1 << 19,
    PASSES_ORIGIN = 1 << 20,
    SEES_REMOVED = 1 << 21,
    SEES_DELAYED = 1 << 22,
    SEES_IGNORED = 1 << 23,
    ACTIVE = 1 << 24,
    INACTIVE = 1 << 25,
    LEFT_BRACKET = 1 << 26,
    RIGHT_BRACKET = 1 << 27,
    OVERRIDES = 1 << 28,  // a position before a template
    UNPLACED = 1 << 29,   // ?, which needs such a position
};

constexpr uint32_t SEES_MORE = SEES_REMOVED | SEES_DELAYED | SEES_IGNORED;
constexpr int ALL_LEVELS = 32767;  // SUB:* and /*

struct Test {
    Id set = NONE, barrier = NONE, careful_barrier = NONE, link = NONE;
    Ids alternatives;  // a template is the only one
    int offset = 0, stars = 0;
    int level = 0;  // of sub-readings
    uint32_t modifiers = 0;
    std::string relation;
    bool absolute = false, careful = false, inverted = false, negated = false;

    bool has(uint32_t some) const { return modifiers & some; }
};

struct RuleTag {
    Id symbol = NONE;
    Id pattern = NONE;    // the feature to look for, if the tag is not literal
    Id varstring = NONE;  // what to make the symbol from
    bool numeric = false, is_regex = false;
    bool is_any_word = false;  // ".*"r or "<.*>"r, which name the reading's own lemma or form
};

// Tags that a rule names: the only choice, or those that a unifying set has bound.
struct RuleTags {
    Id set = NONE;
    std::vector<std::vector<RuleTag>> choices;
};
using TagRecipe = std::vector<RuleTags>;

// A tag to be made when it is used. The tags of a set stand between each two texts.
struct Varstring {
    Strings texts;
    std::vector<TagRecipe> sets;
};

// What the index knows of each cohort: whether some reading, or every one, is in a set.
struct Column {
    Id set;
    bool every;
};

// Something that a rule needs of the cohort at a fixed offset, tested for a whole window at once.
struct Filter {
    Id column;
    int offset;
    bool wanted;  // or the cohort must not be in the column
};

// As RULE_KEYWORDS in keywords.py.
enum class Action {
    SELECT, REMOVE, IFF, SUBSTITUTE, ADD, MAP, REPLACE, APPEND, UNMAP, COPY, PROTECT, UNPROTECT,
    RESTORE, SETVARIABLE, REMVARIABLE, JUMP, SETPARENT, SETCHILD, ADDRELATION, SETRELATION,
    REMRELATION, ADDRELATIONS, SETRELATIONS, REMRELATIONS, DELIMIT, REMCOHORT, ADDCOHORT,
    SPLITCOHORT, MERGECOHORTS, MOVE, SWITCH,
};

// As ENGINE_OPTIONS in keywords.py.
enum Option : uint32_t {
    NEAREST = 1 << 0,
    ALLOWLOOP = 1 << 1,
    DELAYED = 1 << 2,
    IGNORED = 1 << 3,
    UNMAPLAST = 1 << 4,
    REMEMBERX = 1 << 5,
    REVERSE = 1 << 6,
    REPEAT = 1 << 7,
    OUTPUT = 1 << 8,
    ENCL_INNER = 1 << 9,
    ENCL_OUTER = 1 << 10,
    ENCL_FINAL = 1 << 11,
    AFTER = 1 << 12,
    CAPTURE_UNIF = 1 << 13,
    LOOKDELETED = 1 << 14,
    LOOKDELAYED = 1 << 15,
    LOOKIGNORED = 1 << 16,
};

struct Rule {
    Action action = Action::SELECT;
    Id number = 0;  // in the order of writing
    Id target = NONE, form = NONE;
    int level = 0;  // of sub-readings
    Ids tests;
    Id partner = NONE;  // the test after TO, BEFORE, AFTER or WITH, which finds a second cohort
    Ids partner_tests;
    // The second are what it adds. The first are what it takes out, or the way back of a relation.
    TagRecipe old_tags, new_tags;
    TagRecipe place;                              // the tags after BEFORE or AFTER
    Id children = NONE, partner_children = NONE;  // the sets after WITHCHILD
    Id restored = NONE;                           // the set of RESTORE
    Ids waking_tags;                              // sorted symbols
    uint32_t options = 0;
    bool unsafe = false, iterates = false;
    std::string trace, label, description;

    // What follows is worked out in planning.hpp.
    std::vector<Filter> filters;  // the first is for its target
    // Taken out of `tests` for MaskMatcher, but for those that `filters` settle. The second kind
    // ask for the member of a $$ list that the target has bound.
    Ids mask_tests, member_tests;
    bool goes_by_masks = false;    // Matcher is not needed at all
    bool filters_see_others = false;  // what it does to one cohort may open another to it
    int reach = NONE;              // how far from the target its tests can look, if that is fixed
    bool has_fixed_tags = true;    // `new_tags` are the same wherever it acts
    bool needs_ambiguity = false;  // it cannot act on a cohort with a single reading
    bool tests_vary = false;
    bool tests_see_reading = false;  // the one that the rule is tried on
    bool tests_each_reading = false;
    bool acts_elsewhere = false;  // a test names, with A, the cohort to change
    bool keeps_bindings = false;  // its tags come from unification, so no failure undoes a binding

    bool has(uint32_t some) const { return options & some; }
    bool removes() const { return action <= Action::IFF; }
    bool moves() const { return action == Action::MOVE || action == Action::SWITCH; }
    bool skips_mapped() const { return action >= Action::ADD && action <= Action::REPLACE; }
};

// The part of a rule's filters that removals can only make false. Small, and of a fixed shape.
struct Needs {
    Id target, unrivalled;  // columns. The rule cannot act on a cohort that is in the second.
    Filter neighbours[2];
};

struct Stage {
    Id first = 0, end = 0;
    bool repeats = false;
};

// What the engine leaves to Python. As the services of texts.py.
enum Service { RANK, SEARCH, RECASE, INTERPRET, SURFACE_CASE };

struct Program {
    std::vector<Set> sets;  // operands come before the sets that use them
    std::vector<Test> tests;
    std::vector<Rule> rules;
    std::vector<Stage> stages;
    std::vector<Needs> needs;  // one for each rule
    std::vector<Column> columns;
    std::vector<Varstring> varstrings;
    Strings symbols;      // the literal tags of the grammar
    Ids symbol_features;  // one for each symbol, or NONE
    Id feature_count = 0;
    Id delimiters = NONE, soft_delimiters = NONE;
    std::string mapping_prefix;
    std::map<std::string, Id> anchors;      // the number of the first rule after each
    std::map<std::string, Id> static_sets;  // which SET: may name
    std::map<Id, Id> parentheses;           // the closing form for each opening one
    Ids reopened_mappings;
    bool forgetful = false;  // rules may run again after one has changed readings
    bool has_quiet_rules = false;  // see Runner::was_tried
    bool has_dependencies = false, has_relations = false, spans_windows = false;
    bool attaches_added_cohorts = false, sub_readings_from_left = false;
    int (*check_signals)() = nullptr;  // Python's, which returns -1 after Ctrl-C
    int (*serve)(int service, Strings& texts) = nullptr;  // answers in `texts`, or returns -1

    void stop_if_interrupted() const {
        if (check_signals && check_signals() < 0) throw CallbackError();
    }

    Strings ask(Service service, Strings texts) const {
        if (serve(service, texts) < 0) throw CallbackError();
        return texts;
    }

    // `rank` of ordering.py: the number by which CG-3 sorts a tag.
    uint32_t rank(std::string tag) const {
        return static_cast<uint32_t>(std::stoull(ask(RANK, {std::move(tag)})[0]));
    }
};

}  // namespace cg
