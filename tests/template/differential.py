"""Gives generated templates to Jinja2 and to lcdmux, and compares what they print.

Usage: differential.py DRIVER [SEED [COUNT]]

The grammar keeps clear of the differences that docs/templates-reference.md lists, and so does
leaving out a template in which Jinja meets one. Only the printing of fractions is adapted.
"""

import functools
import json
import random
import re
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import jinja2
import jinja2.utils

import grammar
import home_assistant_jinja


class ListedDifference(Exception):
    pass


def as_item(value: object) -> str:
    return repr(value) if isinstance(value, str) else str(as_lcdmux_prints(value))


def as_lcdmux_prints(value: object) -> object:
    if isinstance(value, jinja2.Undefined):
        raise ListedDifference
    if isinstance(value, list):
        return f"[{', '.join(map(as_item, value))}]"
    if isinstance(value, dict):
        return "{%s}" % ", ".join(f"{as_item(k)}: {as_item(v)}" for k, v in value.items())
    if isinstance(value, float):
        if abs(value) > 1e11:
            raise ListedDifference
        return int(value) if value.is_integer() else f"{value:.12g}"
    return value


def guarded(original: Callable[..., Any]) -> Callable[..., Any]:
    """The same filter, but not for text that looks like a number, nor with an undefined result."""
    @functools.wraps(original)
    def checked(environment: jinja2.Environment, items: Any, *more: Any, **named: Any) -> Any:
        items = list(items)
        result = original(environment, items, *more, **named)
        if isinstance(result, jinja2.Undefined) or any(
                isinstance(item, str) and re.match(r" *[-+]?\.?\d", item) for item in items):
            raise ListedDifference
        return result
    return checked


def main(driver: str, seed: str = "1", count: str = "2000") -> int:
    chance = random.Random(int(seed))
    jinja = home_assistant_jinja.environment(as_lcdmux_prints)
    for name in "min", "max", "sort", "unique":
        jinja.filters[name] = guarded(jinja.filters[name])
    wanted: dict[str, str] = {}
    while len(wanted) < int(count):
        template = grammar.template(chance)
        if "ns." in "".join(re.findall(r"{%-? +for .*?%}", template)) and re.search(
                r"loop\.(revindex|length|last)", template):
            continue
        # Jinja takes long to compile it, and needs it only where a statement can hide its names.
        preamble = grammar.PREAMBLE if "{%" in template else ""
        try:
            wanted[template] = jinja.from_string(preamble + template).render(
                x=grammar.PAYLOAD, k=1, s="word", ns=jinja2.utils.Namespace(n=0, l=[]))
        except (ArithmeticError, TypeError, ValueError, jinja2.UndefinedError, ListedDifference):
            continue  # where Jinja fails, lcdmux shows a missing value

    lines = "".join(f"{json.dumps(grammar.PAYLOAD)}\t{grammar.PREAMBLE}{template}\n"
                    for template in wanted)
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
