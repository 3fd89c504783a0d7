"""Generates well-typed templates for the differential test.

Each form has holes for a {n}umber, {i}nteger, {t}ext, {b}oolean, {l}ist of numbers, list of
{w}ords, list of {r}ecords, {m}apping, {d}atetime or {p}eriod. Capitals are put in parentheses; the
others are not, which tests precedence.
"""

import random

PAYLOAD = {
    "n": 7, "t": -3.25, "zero": 0, "yes": True, "name": "Küche am See", "PM2.5": 12.5,
    "list": [3, 1.5, -8], "words": ["on", "Grüße", "a-b c"], "deep": {"a": {"b": [10, 20]}},
    "rooms": [{"at": {"t": 19.5}, "n": 2, "name": "hall"}, {"at": {"t": 4}, "n": 2, "name": "Shed"},
              {"at": {"t": 21}, "n": 1, "name": "Attic"}],
    "map": {"a": 1, "b": -2, "c": 1}, "html": "Caf&eacute; &#8211; &lt;b&gt; &#x41;&amp;amp;",
}

LEAVES = {
    "n": ["0.5", "2.675", "1.25", "1e3", "0.1", "x.t", "x['PM2.5']", "x.list[1]", "x.list.1"],
    "i": ["0", "1", "2", "3", "10", "255", "0x1f", "x.n", "x.zero", "x.list[-1]", "x.deep.a.b.1"],
    "t": ["'abc'", '"It\'s"', "''", "' pad '", "'ΟΔΟΣ ß'", "'a\\u00e9\\\\'", "'}}'", "x.name",
          "x.words[1]", "x['words'][-1]"],
    "b": ["true", "False", "x.yes", "x.n is defined", "x.nothing is not defined", "none is none"],
    "l": ["[1, 2, 3]", "x.list", "x.deep.a.b", "[2.5,]"],
    "w": ["x.words", "['abc', 'b']"],
    "r": ["x.rooms"],
    "m": ["x.map", "{'z': 1, 'B': 2.5}", "{}"],
    "d": ["now().astimezone()", "utcnow()", "as_datetime('2025-03-29T23:30:00+05:30')",
          "as_local(as_datetime('2025-10-25T10:00:00Z'))", "as_datetime(1709164800)",
          "today_at('07:15')", "as_local(strptime('31.12.24 23:59', '%d.%m.%y %H:%M'))"],
    "p": ["timedelta(hours=36)", "timedelta(1, 30)", "timedelta(minutes=-90)",
          "timedelta(weeks=3)"],
}

FORMS = {
    "n": ["{i}", "{n} + {n}", "{n} - {n}", "{n} * {n}", "{n} / {n}", "{n} // {n}", "{n} % {n}",
          "{N} ** 2", "-{n}", "+{n}", "{N}", "{n} | abs", "{n} | float", "{N} | default(1)",
          "({n} if {B} else {n})", "({n} or {n})", "({n} and {n})", "{L} | max", "{L} | min",
          "{N} | round(1) | float", "{N} | round(precision=2) | float", "{N} | round | float",
          "{N} | round(1, 'floor') | float", "{N} | round(method='ceil') | float",
          "{N} | round(-1) | float", "{N} | default({n}, true)", "{B} + {n}",
          "{L} | sum", "{L} | average", "{R} | sum(attribute='at.t')", "({L} + [1]) | first",
          "({R} | min(attribute='at.t')).n", "({R} | max(attribute='n')).at.t", "iif({b}, {n}, 2)",
          "{N} | abs | sqrt", "log({N} | abs + 1, 10)", "{n} | multiply({n})",
          "{M}.get('b', {n})", "{P}.total_seconds()", "as_timestamp({d})", "{P} / {P}"],
    "i": ["{i} + {i}", "{i} * {i}", "{i} - {i}", "{i} // {i}", "{i} % {i}", "-{i}", "{N} | int",
          "{T} | length", "{L} | length", "'12' | int", "'abc' | int", "'abc' | int(default={i})",
          "'ff' | int(0, 16)", "'-4.7' | int", "x.nothing | default({i})",
          "{M} | count", "{T}.find({t})", "{D}.hour", "{D}.day", "{D}.isoweekday()", "{P}.days",
          "{I} | bitwise_and({i})", "{P}.seconds", "({D}.date() - {D}.date()).days"],
    "t": ["{t} ~ {t}", "'n' ~ {I} ~ {t}", "{t} ~ {B} ~ '!'", "{t} | upper", "{t} | lower",
          "{t} | title", "{t} | capitalize", "{t} | trim", "{T} | trim('a ')", "{T}.upper()",
          "{T}.strip()", "{t} | replace({t}, {t})", "{T} | replace('a', {t}, 1)",
          "{W} | join({t})", "{T} | join('.')", "{T}[1:]", "{T}[:-2]", "{T}[{i}:{i}]",
          "({t} if {B} else {t} if {B} else {t})", "({t} if {B}) ~ ''", "({t} or {t})",
          "'f%7.2f|%-+8.1e|%g' | format({N} | abs, {N} | abs, {N} | abs)",
          "'d%03d|% d|%#x|%X|%5.3d|%%' | format({i}, {n}, {i}, {i}, {i})",
          "'s%6s|%-6.2s|' | format({t}, {t})", "('p%d %s' % ({i}, {t}))",
          "({T} ~ 'z')[0]", "{T} | default({t}, true)", "{T}[:5] | center(8)",
          "{T}[:4] | center(7)",
          "('a' + {T} + {T})", "('ab' * ({I} % 4))", "{T}[::-1]", "{T} | reverse",
          "{T}.lstrip()", "{T}.rstrip('ec ')", "{T} | truncate(6, leeway=0)",
          "{T} | truncate(5, true, '…', 1)", "({T} | e) ~ ''", "x.html | unescape",
          "'b{{:>7.2f}}|{{:+04d}}|{{:*^7}}|{{:,}}'.format({N} | abs, {i}, {t}, {i})",
          "'b{{1}}{{0:.2}}{{k:x}}'.format({t}, {t}, k={i})", "'-'.join({w})",
          "{T} | regex_replace('([a-c])(.?)', '\\\\2<\\\\1>')", "{T} | regex_replace('e*', '_')",
          "{T} | regex_replace('K|\\\\s', ignorecase=true)", "{R} | join('+', 'name')",
          "({T} ~ 'z') | regex_findall_index('\\\\w+', -1)", "{W} | to_json",
          "{D}.strftime('%a %d %b %H:%M %z')", "{D}.isoformat()", "{D}.time() | string",
          "as_timestamp({d}) | timestamp_custom('%j at %H', {b})", "relative_time({d}) | string",
          "as_timestamp({d}) | timestamp_local", "{P} | string"],
    "b": ["{n} < {n}", "{n} >= {n}", "{n} == {n}", "{i} != {i}", "{i} <= {i} < {n}",
          "{n} > {i} == {i}", "{t} == {t}", "{t} < {t}", "{t} in {t}", "{t} not in {W}",
          "{i} in {L}", "{i} in (1, 2)", "{T} in x", "{L} == {L}", "{t} == {i}", "not {b}",
          "not {n}", "not {t}", "{b} and {b}", "{b} or {b}", "{B}", "{N} is number",
          "{T}.startswith({t})", "{T}.endswith(('c', 'e'))", "{T} is search('[ab] ')",
          "{T} is match('k', true)", "({I} is odd)", "({I} is divisibleby 3)", "{N} is gt({n})",
          "({M} is mapping)", "{M} == {M}", "'a' in {M}", "{D} < {D}", "{D} == {D}", "{P} >= {P}",
          "{D}.date() == {D}.date()", "{D}.time() > {D}.time()", "{T} != none"],
    "l": ["[{n}, {n}]", "{l} + {l}", "{L}[:2]",
          "{L} | sort", "{L} | sort(reverse={b})", "{L} | unique | list", "{L} | reverse | list",
          "{L}[::2]", "{L} | select('>', {n}) | list", "{L} | reject('in', {l}) | list",
          "{L} | select | list", "{L} | map('abs') | list", "{M}.values() | list",
          "{R} | map(attribute='at.t') | list", "range({I} % 5) | list",
          "range({I} % 9, -2, -3) | list", "{L} | map('int') | list | to_json | from_json"],
    "w": ["[{t}, {t}]", "{T}.split()", "{T}.split('a')", "{W}[1:]",
          "{W} | sort", "{W} | sort(case_sensitive=true)", "{W} | unique | list", "{T} | list",
          "{W} | map('upper') | list", "{W} | select('search', 'a') | list", "{M} | list",
          "{T} | regex_findall('[a-z]+')", "{R} | map(attribute='name') | list",
          "{M} | dictsort(by='value') | map('first') | list", "{T}.split(' ', 1)"],
    "r": ["{R} | sort(attribute='name')", "{R} | sort({b}, attribute='n')", "{R}[1:]",
          "{R} | sort(attribute='n,at.t')", "{R} | selectattr('at.t', 'lt', {n}) | list",
          "{R} | rejectattr('name', 'eq', 'hall') | list", "{R} | unique(attribute='n') | list"],
    "m": ["{{'a': {n}, {t}: {i} }}", "dict({m}, b={n})", "dict({M}.items())"],
    "d": ["{D} + {P}", "{D} - {P}", "as_local({d})", "{D}.replace(hour=12, minute=0, second=5)",
          "{D}.replace(day=1)", "as_datetime({D}.isoformat())"],
    "p": ["{D} - {D}", "{P} + {P}", "{P} - {P}", "{P} * 2", "-{P}", "{P} | abs"],
}

# The names that each template starts with; a statement may change or hide them.
PREAMBLE = "{% set k = 1 %}{% set s = 'word' %}{% set ns = namespace(n=0, l=[]) %}"
NAMES = {"n": ["k", "ns.n"], "t": ["s"], "l": ["ns.l"]}
LOOP_FIELDS = {"i": ["loop.index", "loop.index0", "loop.revindex", "loop.length"],
               "b": ["loop.first", "loop.last"]}


class Holes(dict[str, str]):
    """Fills each hole of a form with a new expression."""

    def __init__(self, chance: random.Random, depth: int, in_loop: bool = False) -> None:
        super().__init__()
        self.chance, self.depth, self.in_loop = chance, depth, in_loop

    def __missing__(self, hole: str) -> str:
        kind = hole.lower()
        if self.depth == 0 or self.chance.random() < 0.15:
            names = NAMES.get(kind, []) + (LOOP_FIELDS.get(kind, []) if self.in_loop else [])
            text = self.chance.choice(LEAVES[kind] + 2 * names)
        else:
            inner = Holes(self.chance, self.depth - 1, self.in_loop)
            text = self.chance.choice(FORMS[kind]).format_map(inner)
        return f"({text})" if hole.isupper() else text


def expression(chance: random.Random) -> str:
    return "{{ %s }}" % Holes(chance, chance.randint(1, 4))[chance.choice("nnitttbbllwwrmdp")]


def statement(chance: random.Random, depth: int, in_loop: bool, may_jump: bool = False) -> str:
    def tag(form: str, sees_loop: bool = in_loop) -> str:
        text = form.format_map(Holes(chance, chance.randint(0, 2), sees_loop))
        return f"{{%{chance.choice('  -')} {text} {chance.choice('  -')}%}}"

    def block(loop: bool = in_loop, jumps: bool = may_jump) -> str:
        count = chance.randint(1, 3)
        return "".join(statement(chance, depth - 1, loop, jumps) for _ in range(count))

    def perhaps(text: str) -> str:
        return text if chance.random() < 0.4 else ""

    kind = chance.randrange(8 if depth > 0 else 4)
    if kind == 0:
        return chance.choice([" a ", "b", " {#- note #} ", "{% raw %} {{ k }} {%- endraw %}"])
    if kind == 1:
        return "{{ %s }};" % Holes(chance, 1, in_loop)[chance.choice("nitb")]
    if kind == 2:
        return tag(chance.choice(["set k = {n}", "set s = {t}", "set k, s = {n}, {t}",
                                  "set ns.n = ns.n + {N}", "set ns.l = ns.l + [{n}]"]))
    if kind == 3:
        jump = tag("if {B}") + tag(chance.choice(["break", "continue"])) + tag("endif")
        return jump if may_jump else "{{ k }}{{ s }}"
    if kind == 4:
        return tag("set s") + "w" + block(False, False) + tag("endset")
    if kind == 5:
        head = chance.choice(["{b}", "{b}:", "{l}", "x.nothing", "not x.nothing"])
        return (tag(f"if {head}") + block() + perhaps(tag("elif {b}") + block())
                + perhaps(tag("else") + block()) + tag("endif"))
    head = chance.choice(["k in {l}", "s in {w}", "s in {M}", "s, k in {M}.items()", "s in 'añb'"])
    # Jinja also runs the else of a loop whose every pass has jumped.
    otherwise = perhaps(tag("else") + block(False, False))
    return (tag(f"for {head}{perhaps(' if {b}')}", False) + block(True, not otherwise)
            + otherwise + tag("endfor"))


def template(chance: random.Random) -> str:
    """What follows PREAMBLE."""
    if chance.random() < 0.8:
        return f"<{expression(chance)}>"
    body = "".join(statement(chance, 3, False) for _ in range(chance.randint(1, 3)))
    return "<" + body + ">{{ k }} {{ s }} {{ ns.n }} {{ ns.l }}"
