"""A seeded generator of templates as Home Assistant's users write them for displays.

It keeps clear of the differences that docs/templates-reference.md lists, except for missing values:
the test allows `--` where a template reads one of DEAD.
"""

import random
import re
from typing import Any

# For each id, its state and its attributes.
ENTITIES: dict[str, tuple[str, dict[str, Any]]] = {
    "sensor.shed": ("1.5", {"unit_of_measurement": "°C", "friendly_name": "Shed"}),
    "sensor.yard": ("-3.26", {"unit_of_measurement": "°C", "friendly_name": "Yard"}),
    "sensor.tank": ("20", {"unit_of_measurement": "l", "friendly_name": "Rain tank"}),
    "sensor.minutes": ("5", {}),
    "sensor.wake": ("0", {}),
    "sensor.sky": ("partly_cloudy", {}),
    "sensor.washer": ("Rinse", {"remaining": "0:45:00"}),
    "sensor.bins": ("2025-03-20T07:30:00+00:00", {}),
    "sensor.pond": ("unavailable", {}),
    "sensor.rain": ("unknown", {}),
    "input_text.note": ("", {}),
    "input_text.todo": ("buy milk, call Ann", {}),
    "climate.loft": ("heat", {"current_temperature": 19.5, "temperature": 21, "scale": "C"}),
    "media_player.den": ("idle", {"source": None, "media_artist": ""}),
    "media_player.bar": ("playing", {"source": "Radio", "media_title": "So What",
                                     "media_artist": "Miles Davis"}),
    "light.a": ("on", {"effect": "Candle", "brightness": 128, "friendly_name": "Attic"}),
    "light.b": ("off", {"friendly_name": "Bath"}),
    "light.c": ("on", {"effect": None, "brightness": 255, "friendly_name": "Cellar"}),
    "group.lamps": ("on", {"entity_id": ["light.a", "light.b"]}),
    "group.house": ("on", {"entity_id": ["light.c", "group.lamps", "light.a"]}),
}
DEAD = ["sensor.pond", "sensor.rain"]

# Each <name> stands for one of that name's choices.
RULES: dict[str, list[str]] = {
    "number_id": ["'sensor.shed'", "'sensor.yard'", "'sensor.tank'", "'sensor.minutes'"],
    "word_id": ["'sensor.sky'", "'sensor.washer'", "'input_text.todo'", "'climate.loft'"],
    "dead_id": [repr(entity) for entity in DEAD],
    "any_id": ["<number_id>", "<word_id>", "<dead_id>", "'input_text.note'"],
    "player": ["'media_player.den'", "'media_player.bar'"],
    "light": ["'light.a'", "'light.b'", "'light.c'"],
    "digit": ["1", "2", "3", "5"],
    "word": ["'Radio'", "'Candle'", "'heat'", "'rinse'", "'Open'", "'Quiet'"],
    "attribute": ["state_attr(<player>, 'source')", "state_attr(<player>, 'media_title')",
                  "state_attr(<player>, 'media_artist')", "state_attr(<light>, 'effect')",
                  "states[<light>].attributes.effect", "states[<light>].attributes.get('effect')"],
    "float": ["states(<number_id>) | float", "states(<number_id>) | float(0)",
              "states(<dead_id>) | float(0)", "state_attr('climate.loft', 'current_temperature')",
              "(states(<number_id>) | float * <digit>)", "(states(<number_id>) | float / 4)",
              "([<float>, <float>] | max | float)", "(median(<float>, <float>, <float>) | float)"],
    "whole": ["states(<number_id>) | int", "states(<any_id>) | int(0)", "<float> | round | int",
              "state_attr(<light>, 'brightness') | int(0)", "(<whole> + <digit>)",
              "(<whole> // <digit>)", "(<whole> % 60)", "<list> | count",
              "states('input_text.note') | length", "<text> | length",
              "as_timedelta(<span>).total_seconds() | int", "<date>.isocalendar()[<index>]",
              "<date>.isocalendar().week",
              "[<light>, <light>, <light>] | map('state_attr', 'effect') | unique | list | count"],
    "index": ["0", "1", "2"],
    "span": ["state_attr('sensor.washer', 'remaining')", "'1:30'", "'2 days, 1:00:00'",
             "'P1DT<digit>H'", "'-PT<digit>M'", "'-1 day, 23:00:00'", "'3 days 04:05:06'", "'90'"],
    "date": ["as_datetime(states('sensor.bins'))", "as_datetime('202<digit>-01-0<digit>T12:00Z')",
             "as_datetime('202<digit>-12-31T12:00Z')"],
    "distance": ["minutes=59, seconds=50", "hours=23, minutes=50", "days=<digit>, hours=7",
                 "days=35<digit>", "days=36<digit>, hours=<digit>", "days=400, hours=<digit>"],
    "edit": ["lower", "upper", "title", "capitalize", "trim", "string", "replace('_', ' ')",
             "truncate(9)"],
    "text": ["states(<word_id>)", "<word>", "states(<word_id>) | <edit>", "<text> | <edit>",
             "states('input_text.note') | <edit>", "(<text> ~ ' ' ~ <whole>)", "(<text> + <text>)",
             "(<whole> | string + state_attr('climate.loft', 'scale'))",
             "(states(<number_id>) + state_attr('sensor.tank', 'unit_of_measurement'))",
             "(<text>)[:<digit>]", "(<attribute> or <word>)", "(<text> if <test> else <text>)",
             "iif(<test>, <word>, <word>)", "(<list> | join(', '))",
             "states(<dead_id>) | replace('unknown', '?') | replace('unavailable', '-')",
             "{'Radio': 'FM', 'Candle': 'Lit'}.get(<attribute>, 'Other')"],
    "digits": ["('0' + <whole> | string)", "(<whole> | string + '0')", "('0' * <digit>)",
               "('0' + states('sensor.minutes'))", "(<whole> | string).zfill(3)",
               "'%02d' | format(<whole>)", "'{:.1f}'.format(<float>)", "<float> | round(1)",
               "<float> | round(1) | replace('.', ',')", "(<whole> | string + <whole> | string)",
               "<whole> | float | round(<digit>) | replace('.0', '')",
               "<whole> | float | round(2) | string | regex_replace('\\\\.0$', '')",
               "states(<number_id>)", "states(<dead_id>)", "states(<dead_id>) | <edit>",
               "time_since(now() - timedelta(<distance>))",
               "time_until(now() + timedelta(<distance>))",
               "time_since(now() - timedelta(days=<digit><digit><digit>, hours=<digit>), 2)",
               "<list> | batch(<digit>) | list", "<list> | slice(<digit>, '-') | list"],
    "lights": ["expand('group.lamps')", "expand('group.house')", "expand(<light>, 'group.lamps')",
               "[states.light.a, states.light.b, states.light.c]"],
    "pick": ["selectattr('state', 'eq', 'on')", "rejectattr('state', 'in', ['off', 'unknown'])",
             "selectattr('attributes.effect', 'eq', 'Candle')",
             "rejectattr('attributes.effect', 'eq', 'Candle')", "sort(attribute='name')"],
    "list": ["<lights> | <pick> | map(attribute='name') | list",
             "[<light>, <light>] | select('is_state', 'on') | list",
             "[<word_id>, <word_id>] | map('states') | map('upper') | unique | list",
             "states('input_text.todo').split(', ')"],
    "test": ["is_state(<light>, 'on')", "has_value(<any_id>)", "<float> < <digit>",
             "<whole> >= 10", "<attribute>", "not <attribute>", "<attribute> == <word>",
             "<attribute> != <word>", "<attribute> in [<word>, <word>]",
             "<attribute> | lower == 'radio'", "states(<any_id>) == <word>",
             "states(<any_id>) | lower in ['unknown', 'unavailable']",
             "states(<any_id>) | upper != 'UNKNOWN'", "states(<word_id>) is search('^[a-z]+\\\\Z')",
             "states('input_text.note')", "states('input_text.note') | trim | length > 0",
             "is_number(states(<any_id>))", "as_timestamp(states(<any_id>), none) is none",
             "as_timestamp(states('sensor.wake'), 0) > 0", "(<test> and <test>)",
             "(<test> or <test>)", "<word> in <text>"],
    "shown": ["{{ <text> }}", "{{ <digits> }}", "{{ <whole> }}", "T: {{ <digits> }}°",
              "{{ <whole> }}:{{ <digits> }}", "{{ <digits> if <test> else <text> }}"],
    "folded": ["{% if <test> %} <shown> {% else %} <shown> {% endif %}",
               "{% set a = <text> %} {% set b = <whole> %} {{ a }} {{ b }}",
               "{% set a = <attribute> %} {% if a %} {{ a }} {% elif <test> %} <shown> {% endif %}",
               "{% for name in <list> %} {{ name }} {% else %} None {% endfor %}"],
    "template": ["<shown>", "<shown> <shown>", "<folded>", "<folded>",
                 "{% if <test> %}<shown>{% else %}<shown>{% endif %}"],
}
PLACEHOLDER = re.compile(r"<(\w+)>")
MAX_LENGTH = 400


def template(chance: random.Random) -> str:
    """A template of one line."""
    text = "<template>"
    while PLACEHOLDER.search(text):
        text = PLACEHOLDER.sub(lambda found: chance.choice(RULES[found[1]]), text)
        if len(text) > MAX_LENGTH:
            text = "<template>"
    return text
