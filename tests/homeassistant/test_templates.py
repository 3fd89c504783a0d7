"""The manual's templates and generated ones, rendered by lcdmux and by the real Home Assistant."""

import json
import os
import random
import re

import pytest

import display_templates
from harness import BUILD, ROOT, run, wait_for
from house import Connection

pytestmark = pytest.mark.xdist_group("templates")

REFERENCE = (ROOT / "docs/templates-reference.md").read_text()
EXAMPLES = [(template.replace("\\|", "|"), payload)
            for page in ("templates.md", "templates-reference.md")
            for template, payload in re.findall(r"(?m)^\| `(.*)` \|(?: `(.*)`)? \| `.*` \|$",
                                                (ROOT / "docs" / page).read_text())]
# The examples' clock. Without arguments, replace() gives the same date.
CLOCK = ("{% set utcnow = as_datetime('2025-03-14T14:09:26Z').replace %}"
         "{% set now = as_local(utcnow()).replace %}")
# How a row of the manual's table of differences starts, and the examples that it explains
DIFFERENCES = {
    "`unknown`, `unavailable`, `nan` and null": [
        "{{ x | round(1) }}°C", "{% if x == 'open' %}Open{% else %}Locked{% endif %}",
        "{{ x.a }} {{ x.b }}", "{{ 'hot' if x > 30 else 'fine' }}", "{{ x > 30 or true }}",
        "{{ x is defined }} {{ x is undefined }} {{ x is none }}",
        "{{ x == 'unknown' }} {{ x == 'on' }} {{ x != none }}",
        "{{ x | lower == 'undef' }} {{ x | replace('UNDEF', '?') }} {{ x | lower }}",
        "{{ x | d('?') }} {{ is_number(x) }} {{ x | is_defined }}"],
    "An item that is null": [
        "{% for k, v in x.items() if v > 1 %}{{ loop.index }}:{{ k }} {% else %}none{% endfor %}.",
        "{{ x | sum }} {{ x | average }}",
        "{{ x | selectattr('b', 'lt', 20) | map(attribute='n') | join }}",
        "{{ x | rejectattr('b', 'lt', 20) | map(attribute='n') | join }}",
        "{{ (x | min(attribute='b')).n }} "
        "{{ x | sort(attribute='b', reverse=true) | join(' ', 'n') }}"],
    "`off`, `no`, `false`": [
        "{{ 'open' if x else 'shut' }}", "{{ 'open' if x.state else 'shut' }}"],
    "A number or `true` is never text": [
        "{{ x }}", "{{ x == 'true' }} {{ x == true }}",
        "{{ x + ' °C' }} {{ x + '1' }} {{ '-' * 3 }}",
        "{{ x | first }} {{ x | last }} {{ x.index(9) }} {{ '+'.join(x) }}"],
    "`float` and `int` fail": ["{{ x | float }} {{ x | float(0) }}", "{{ x < 20 }}"],
    "Text becomes a date": [
        "{{ as_datetime(x) }}, {{ as_local(x).time() }}, {{ as_datetime(x).astimezone().hour }}",
        "{{ relative_time(x) }} ago"],
    "`2.0` prints `2.0`": [
        "{{ x * 2 }}", "{{ x['PM2.5'] }}", "{{ (x / 1000) | round(2) ~ ' kWh' }}",
        "{{ x | multiply(0.5) }} {{ sqrt(x) }} {{ x | log(3) }} {{ x | bitwise_and(12) }} "
        "{{ (e ** 2) | round(1) }}",
        "{{ (as_datetime(x) - now()).total_seconds() // 60 }} min"],
    "`-0.04": ["{{ x | round(1) }}"],
    "Tuples, ranges": ["{{ x.keys() }} {{ x.values() }} {{ x.items() }}",
                       "{{ x | dictsort(by='value') | first }}"],
    "A dictionary from JSON": ["{{ x }}"],
}


def rendered_there(house, template, payload):
    try:
        value = json.loads(payload)
    except ValueError:
        value = payload
    with Connection(house.url, house.token) as connection:
        connection.send("render_template", template=f"={CLOCK}{template}", variables={"x": value},
                        report_errors=True)
        while True:
            event = connection.receive().get("event", {})
            if "result" in event:
                return event["result"][1:]
            if event.get("level") == "ERROR":
                return "error: " + event["error"]


def uses_own_name(template):
    [row] = [line for line in REFERENCE.splitlines() if line.startswith("| These names are unk")]
    names = "|".join(re.findall(r"`(\w+)`", row))
    return re.search(rf"(\{{\{{|\|) ({names})\b", template)


def test_examples_agree_or_the_manual_says_why_not(shared_house):
    shared_house.command("config/core/update", time_zone="Europe/Berlin")
    ours = run(BUILD / "tests/template/template_driver",
               input="".join(f"{payload}\t{template}\n" for template, payload in EXAMPLES))
    differing, agreeing = {}, 0
    for (template, payload), here in zip(EXAMPLES, ours.stdout.splitlines(), strict=True):
        there = rendered_there(shared_house, template, payload)
        if uses_own_name(template):
            assert there != here, template
        elif "today_at" in template or "time_since" in template:
            continue  # CLOCK does not reach them, so they are compared on the real clock
        elif there.strip() != here:  # the = before a template keeps its start from being trimmed
            differing[template] = here, there
        else:
            agreeing += 1
    explained = {template for templates in DIFFERENCES.values() for template in templates}
    assert {template: differing[template] for template in differing.keys() - explained} == {}
    assert explained <= differing.keys() and agreeing > 50
    assert [start for start in DIFFERENCES if f"\n| {start}" not in REFERENCE] == []


def test_examples_that_read_entities_or_the_real_clock(shared_house, start_daemon):
    house = shared_house
    house.command("config/core/update", time_zone="Europe/Berlin")
    house.command("config/entity_registry/update", entity_id="sensor.outside_temperature",
                  new_entity_id="sensor.outside", name="Garden")
    house.wait_state("sensor.outside", "15.6")
    house.set("sensor.outside", 4.4999)
    house.set("light.hall", "on", {"brightness": 128})
    daemon = start_daemon(house.section + "[display]\nsize = 40x2\n",
                          env=os.environ | {"TZ": "Europe/Berlin"})
    templates = [template.replace("\\|", "|") for template in re.findall(
        r"(?m)^\| `(\{\{.*?\}\})` \|", (ROOT / "docs/entities.md").read_text())]
    assert len(templates) >= 10
    for template in [*templates, "{{ today_at('7:30').isoformat() }}",
                     "{{ relative_time(as_datetime('2025-03-11T12:00:00Z')) }}"]:
        daemon.do(f"layout example 1 {template}")
        wait_for(lambda: daemon.rows()[0] == house.render(template).replace("unknown", "--"),
                 lambda: (template, daemon.rows()[0], house.render(template)))


def is_explained(template, here, there):
    """By the manual: what is dead shows `--`, and a space beside a value is not trimmed."""
    if "--" in here and any(entity in template for entity in display_templates.DEAD):
        return True
    may_end_in_space = any(part in template for part in ("input_text.note", ")[:", "| join"))
    return may_end_in_space and here.strip() == there


def test_generated_templates_agree(shared_house):
    for entity, (state, attributes) in display_templates.ENTITIES.items():
        shared_house.set(entity, state, attributes)
    # So that no span crosses a change of daylight saving there
    shared_house.command("config/core/update", time_zone="UTC")
    chance = random.Random(int(os.environ.get("LCDMUX_SEED", "1")))
    templates = sorted({display_templates.template(chance) for _ in range(3000)}, key=len)
    ours = run(BUILD / "tests/template/template_driver", json.dumps(display_templates.ENTITIES),
               input="".join(f"\t{template}\n" for template in templates)).stdout.splitlines()
    results = zip(templates, ours, map(shared_house.render, templates), strict=True)
    assert [(template, here, there) for template, here, there in results
            if here != there and not is_explained(template, here, there)][:10] == []
