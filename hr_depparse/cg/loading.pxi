# Loads the tables of compiler.py into those of program.hpp.

cdef extern from "program.hpp" namespace "cg":
    cdef cppclass Check:
        int kind
        string text
        Id number

    cdef cppclass Set:
        int kind
        vector[vector[Id]] members
        vector[Id] blockers, operands, shared_slots
        string operators
        Id slot
        vector[Check] checks

    cdef cppclass Test:
        Id set, barrier, careful_barrier, link
        vector[Id] alternatives
        int offset, stars, level
        uint32_t modifiers
        string relation
        bint absolute, careful, inverted, negated

    cdef cppclass RuleTag:
        Id symbol, pattern, varstring
        bint numeric, is_regex, is_any_word

    cdef cppclass RuleTags:
        Id set
        vector[vector[RuleTag]] choices

    cdef cppclass Varstring:
        vector[string] texts
        vector[vector[RuleTags]] sets

    cdef enum class Action:
        pass

    cdef cppclass Rule:
        Action action
        int level
        uint32_t options
        Id number, target, form, partner, children, partner_children, restored
        vector[Id] tests, partner_tests, waking_tags
        vector[RuleTags] old_tags, new_tags, place
        bint unsafe, iterates
        string trace, label, description

    cdef cppclass Stage:
        Id first, end
        bint repeats

    cdef cppclass Program:
        vector[Set] sets
        vector[Test] tests
        vector[Rule] rules
        vector[Stage] stages
        vector[string] symbols
        vector[Id] symbol_features
        Id feature_count, delimiters, soft_delimiters
        string mapping_prefix
        vector[Varstring] varstrings
        cpp_map[string, Id] anchors, static_sets
        cpp_map[Id, Id] parentheses
        vector[Id] reopened_mappings
        bint forgetful, has_dependencies, has_relations, spans_windows
        bint attaches_added_cohorts, sub_readings_from_left
        int (*serve)(int, vector[string]&) except -1
        int (*check_signals)() except -1


cdef extern from "vocabulary.hpp" namespace "cg":
    cdef cppclass PatternCallback:
        int (*call)(void*, const char*, size_t, vector[Id]&) except -1
        void* patterns
        bint forms_only


cdef string utf8(str text) except *:
    return text.encode("utf-8", "replace")


cdef int load_program(Program& program, source) except -1:
    cdef Stage stage
    symbols = {tag.text: feature for tag, feature in source.features.items() if tag.kind == LITERAL}
    numbers = {text: number for number, text in enumerate(symbols)}
    for row in source.sets:
        program.sets.push_back(make_set(source, row))
    for row in source.tests:
        program.tests.push_back(make_test(row))
    for row in source.rules:
        program.rules.push_back(make_rule(source, row, numbers))
    for stage.first, stage.end, stage.repeats in source.stages:
        program.stages.push_back(stage)
    for texts, sets in source.varstrings:
        program.varstrings.push_back(make_varstring(source, texts, sets, numbers))
    load_settings(program, source, numbers)
    for text in numbers:
        program.symbols.push_back(text.encode("utf-8", "surrogatepass"))
        program.symbol_features.push_back(symbols.get(text, compiler.NONE))
    program.feature_count = len(source.features)
    program.check_signals = PyErr_CheckSignals
    program.serve = serve
    return 0


cdef int load_settings(Program& program, source, dict numbers) except -1:
    grammar = source.grammar
    for name, number in grammar.anchor_numbers().items():
        program.anchors[utf8(name)] = number
    for name, number in source.static_sets.items():
        program.static_sets[utf8(name)] = number
    for opening, closing in grammar.parentheses.items():
        program.parentheses[symbol_for(opening, numbers)] = symbol_for(closing, numbers)
    program.reopened_mappings = [symbol_for(text, numbers) for text in grammar.reopened_mappings]
    program.attaches_added_cohorts = "addcohort-attach" in grammar.options
    program.sub_readings_from_left = grammar.sub_readings_from_left
    program.has_dependencies = source.has_dependencies
    program.has_relations = source.has_relations
    program.spans_windows = source.spans_windows
    program.delimiters = source.delimiters
    program.soft_delimiters = source.soft_delimiters
    program.mapping_prefix = utf8(source.mapping_prefix)
    program.forgetful = source.forgetful
    return 0


cdef symbol_for(str text, dict numbers):
    return numbers.setdefault(text, len(numbers))


cdef int serve(int service, vector[string]& texts) except -1:
    answers = SERVICES[service](*[text.decode("utf-8", "replace") for text in texts])
    texts.clear()
    for answer in answers:
        texts.push_back(utf8(answer))
    return 0


cdef Set make_set(source, row) except *:
    cdef Set made
    cdef Check check
    made.kind = row.kind
    made.members, made.blockers = source.list_features(row)
    made.operands = row.operands
    made.operators = utf8(row.operators)
    made.slot = row.slot
    made.shared_slots = row.shared_slots
    for tag in row.checks:
        check.kind, text, check.number = source.check_of(tag)
        check.text = utf8(text)
        made.checks.push_back(check)
    return made


cdef Test make_test(row) except *:
    cdef Test made
    made.set = row.set
    made.barrier = row.barrier
    made.careful_barrier = row.careful_barrier
    made.link = row.link
    made.alternatives = row.alternatives
    made.level = row.context.level
    made.modifiers = row.context.modifiers
    made.relation = utf8(row.context.relation)
    made.offset = row.context.offset
    made.stars = row.context.stars
    made.absolute = row.context.absolute
    made.careful = row.context.careful
    made.inverted = row.context.inverted
    made.negated = row.context.negated
    return made


cdef Rule make_rule(source, row, dict numbers) except *:
    cdef Rule made
    made.number = row.number
    made.action = <Action><int>row.action
    made.target = row.target
    made.form = row.form
    made.tests = row.tests
    made.partner = row.partner
    made.partner_tests = row.partner_tests
    made.options = row.options
    made.level = row.level
    made.children = row.children
    made.partner_children = row.partner_children
    made.restored = row.restored
    made.old_tags = make_recipe(source, row.old_tags, numbers)
    made.new_tags = make_recipe(source, row.new_tags, numbers)
    made.place = make_recipe(source, row.place, numbers)
    made.waking_tags = [symbol_for(text, numbers) for text in sorted(row.waking_tags)]
    made.unsafe = row.unsafe
    made.iterates = row.iterates
    made.trace = utf8(row.trace)
    made.label = utf8(row.label)
    made.description = utf8(row.description)
    return made


cdef Varstring make_varstring(source, texts, sets, dict numbers) except *:
    cdef Varstring made
    made.texts = [utf8(text) for text in texts]
    for rows in sets:
        made.sets.push_back(make_recipe(source, rows, numbers))
    return made


cdef vector[RuleTags] make_recipe(source, rows, dict numbers) except *:
    cdef vector[RuleTags] made
    for row in rows:
        made.push_back(make_tags(source, row, numbers))
    return made


cdef RuleTags make_tags(source, row, dict numbers) except *:
    cdef RuleTags made
    cdef RuleTag made_tag
    made.set = row.set
    made.choices.resize(len(row.choices))
    for i, choice in enumerate(row.choices):
        for tag in choice:
            made_tag.symbol = symbol_for(tag.text, numbers)
            made_tag.varstring = source.varstring_of(tag)
            made_tag.numeric = tag.kind == NUMERIC
            made_tag.is_regex = tag.kind == REGEX
            made_tag.is_any_word = tag in (ANY_FORM, ANY_LEMMA)
            made_tag.pattern = source.pattern_of(tag)
            made.choices[i].push_back(made_tag)
    return made


cdef int match_patterns(void* patterns, const char* tag, size_t size, vector[Id]& found) except -1:
    cdef dict caseless
    cdef list in_forms, in_other_tags, searches
    cdef Py_ssize_t safe_length
    cdef str text
    caseless, in_forms, in_other_tags = <tuple>patterns
    text = PyUnicode_DecodeUTF8(tag, size, "replace")
    searches = in_forms if size > 1 and tag[1] == b"<" else in_other_tags
    for search, feature, safe_length, search_long in searches:
        if search(text) is not None if len(text) <= safe_length else search_long(text):
            found.push_back(feature)
    if caseless:
        for feature in caseless.get(text.casefold(), ()):
            found.push_back(feature)
    return 0


cdef PatternCallback pattern_callback(tuple patterns) except *:
    cdef PatternCallback callback
    if any(patterns):
        callback.call = match_patterns
        callback.patterns = <void*>patterns
        caseless, _, in_other_tags = patterns
        callback.forms_only = not in_other_tags and all([text[:2] == '"<' for text in caseless])
    return callback
