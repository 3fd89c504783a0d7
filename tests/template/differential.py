"""Gives generated expressions to Jinja2 and to lcdmux, and compares what they print.

Usage: differential.py DRIVER [SEED [COUNT]]

The generator keeps to well-typed expressions, and Jinja is taught the documented differences in
how numbers print. Missing values, which Jinja lacks, have unit tests instead.
"""

import json
import random
import subprocess
import sys

import jinja2

PAYLOAD = {
    "n": 7, "t": -3.25, "zero": 0, "yes": True, "name": "Küche am See", "PM2.5": 12.5,
    "list": [3, 1.5, -8], "words": ["on", "Grüße", "a-b c"], "deep": {"a": {"b": [10, 20]}},
}

# Each form has holes for a {n}umber, {i}nteger, {t}ext, {b}oolean, {l}ist of numbers or list of
# {w}ords. Capitals are put in parentheses; the others are not, which tests precedence.
LEAVES = {
    "n": ["0.5", "2.675", "1.25", "1e3", "0.1", "x.t", "x['PM2.5']", "x.list[1]", "x.list.1"],
    "i": ["0", "1", "2", "3", "10", "255", "x.n", "x.zero", "x.list[-1]", "x.deep.a.b.1"],
    "t": ["'abc'", '"It\'s"', "''", "' pad '", "'ΟΔΟΣ ß'", "'a\\u00e9\\\\'", "'}}'", "x.name",
          "x.words[1]", "x['words'][-1]"],
    "b": ["true", "False", "x.yes", "x.n is defined", "x.nothing is not defined", "none is none"],
    "l": ["[1, 2, 3]", "x.list", "x.deep.a.b", "[2.5,]"],
    "w": ["x.words", "['abc', 'b']"],
}
FORMS = {
    "n": ["{i}", "{n} + {n}", "{n} - {n}", "{n} * {n}", "{n} / {n}", "{n} // {n}", "{n} % {n}",
          "{N} ** 2", "-{n}", "+{n}", "{N}", "{n} | abs", "{n} | float", "{N} | default(1)",
          "({n} if {B} else {n})", "({n} or {n})", "({n} and {n})", "{L} | max", "{L} | min",
          "{N} | round(1) | float", "{N} | round(precision=2) | float", "{N} | round | float",
          "{N} | round(1, 'floor') | float", "{N} | round(method='ceil') | float",
          "{N} | round(-1) | float", "{N} | default({n}, true)", "{B} + {n}"],
    "i": ["{i} + {i}", "{i} * {i}", "{i} - {i}", "{i} // {i}", "{i} % {i}", "-{i}", "{N} | int",
          "{T} | length", "{L} | length", "'12' | int", "'abc' | int", "'abc' | int(default={i})",
          "'ff' | int(0, 16)", "'-4.7' | int", "x.nothing | default({i})"],
    "t": ["{t} ~ {t}", "'n' ~ {I} ~ {t}", "{t} ~ {B} ~ '!'", "{t} | upper", "{t} | lower",
          "{t} | title", "{t} | capitalize", "{t} | trim", "{T} | trim('a ')", "{T}.upper()",
          "{T}.strip()", "{t} | replace({t}, {t})", "{T} | replace('a', {t}, 1)",
          "{W} | join({t})", "{T} | join('.')", "{T}[1:]", "{T}[:-2]", "{T}[{i}:{i}]",
          "({t} if {B} else {t} if {B} else {t})", "({t} if {B}) ~ ''", "({t} or {t})",
          "'f%7.2f|%-+8.1e|%g' | format({N} | abs, {N} | abs, {N} | abs)",
          "'d%03d|% d|%#x|%X|%5.3d|%%' | format({i}, {n}, {i}, {i}, {i})",
          "'s%6s|%-6.2s|' | format({t}, {t})", "('p%d %s' % ({i}, {t}))",
          "({T} ~ 'z')[0]", "{T} | default({t}, true)", "{T}[:5] | center(8)",
          "{T}[:4] | center(7)"],
    "b": ["{n} < {n}", "{n} >= {n}", "{n} == {n}", "{i} != {i}", "{i} <= {i} < {n}",
          "{n} > {i} == {i}", "{t} == {t}", "{t} < {t}", "{t} in {t}", "{t} not in {W}",
          "{i} in {L}", "{i} in (1, 2)", "{T} in x", "{L} == {L}", "{t} == {i}", "not {b}",
          "not {n}", "not {t}", "{b} and {b}", "{b} or {b}", "{B}", "{N} is number"],
    "l": ["[{n}, {n}]", "{l} + {l}", "{L}[:2]"],
    "w": ["[{t}, {t}]", "{T}.split()", "{T}.split('a')", "{W}[1:]"],
}


class Holes(dict[str, str]):
    """Fills each hole of a form with a new expression."""

    def __init__(self, chance: random.Random, depth: int) -> None:
        super().__init__()
        self.chance, self.depth = chance, depth

    def __missing__(self, hole: str) -> str:
        kind = hole.lower()
        if self.depth == 0 or self.chance.random() < 0.15:
            text = self.chance.choice(LEAVES[kind])
        else:
            text = self.chance.choice(FORMS[kind]).format_map(Holes(self.chance, self.depth - 1))
        return f"({text})" if hole.isupper() else text


def as_lcdmux_prints(value: object) -> object:
    if isinstance(value, list):
        items = (repr(i) if isinstance(i, str) else str(as_lcdmux_prints(i)) for i in value)
        return f"[{', '.join(items)}]"
    if isinstance(value, float):
        return int(value) if value.is_integer() else f"{value:.12g}"
    return value


def main(driver: str, seed: str = "1", count: str = "4000") -> int:
    chance = random.Random(int(seed))
    jinja = jinja2.Environment(finalize=as_lcdmux_prints, optimized=False)
    wanted: dict[str, str] = {}
    while len(wanted) < int(count):
        template = "<{{ %s }}>" % Holes(chance, chance.randint(1, 4))[chance.choice("nnittbblw")]
        try:
            wanted[template] = jinja.from_string(template).render(x=PAYLOAD)
        except (ZeroDivisionError, TypeError, jinja2.UndefinedError):
            continue  # Jinja fails where lcdmux shows a missing value

    lines = "".join(f"{json.dumps(PAYLOAD)}\t{template}\n" for template in wanted)
    shown = subprocess.run([driver], input=lines, stdout=subprocess.PIPE, encoding="utf-8",
                           check=True).stdout.splitlines()
    wrong = [(template, ours) for template, ours in zip(wanted, shown, strict=True)
             if ours != wanted[template]]
    for template, ours in sorted(wrong, key=lambda pair: len(pair[0]))[:15]:
        print(f"{template}\n  Jinja:  {wanted[template]}\n  lcdmux: {ours}")
    print(f"seed {seed}: {len(wrong)} of {len(wanted)} differ")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
