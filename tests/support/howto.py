"""Runs a recipe of docs/howto.md on other values than the page's."""

import doctest
import re

from support import ROOT

PAGE = (ROOT / "docs/howto.md").read_text("utf-8")


def recipe(title, **values):
    """The result of the last line under the comment that starts with `title`."""
    setup = re.search(r"```pycon\n(.*?)```", PAGE, re.S)[1]
    lines = re.search(rf">>> # {re.escape(title)}.*?\n(.*?)(>>> #|```)", PAGE, re.S)[1]
    *steps, answer = doctest.DocTestParser().get_examples(setup + lines)
    names = {"__name__": "howto"}
    for step in steps:
        exec(step.source, names)
        names |= values
    return eval(answer.source, names)
