"""An engine for a parser in Python. As it stands, it tests ada-url from PyPI.

    urlproof run -e 'cmd:python3 adapter.py'

For another parser, change the import and GREETING, and what `observe` calls.
"""

import json
import sys
from typing import Any

import ada_url

# urlproof sends only the kinds of case that "capabilities" names, besides parsing and setters.
GREETING = {"protocol": 1, "name": "ada-python", "version": "",
            "capabilities": ["canParse", "URLSearchParams"]}

# Any getter may be left out, and is then not compared.
GETTERS = ["href", "origin", "protocol", "username", "password",
           "host", "hostname", "port", "pathname", "search", "hash"]


def observe(case: dict[str, Any]) -> dict[str, Any]:
    if "encoding" in case:
        return {"unsupported": True}
    if case.get("via") == "URLSearchParams":
        return {"searchParams": str(ada_url.URLSearchParams(case["input"]))}
    if case.get("via") == "canParse":
        parses = ada_url.URL.can_parse(case["input"], case.get("base"))
        return {"parses": True} if parses else {"failure": True}
    try:
        url = ada_url.URL(case["input"], case.get("base"))
    except ValueError:
        return {"failure": True}
    for setter, value in case.get("ops", []):
        try:
            setattr(url, setter, value)
        except ValueError:
            pass  # A setter that refuses its value changes nothing.
    return {getter: getattr(url, getter) for getter in GETTERS}


print(json.dumps(GREETING), flush=True)
for line in sys.stdin:
    try:
        answer = observe(json.loads(line))
    except Exception as error:
        # To report an exception is far quicker than to die of it and be started again.
        answer = {"crash": f"raised {error!r}"}
    print(json.dumps(answer), flush=True)
