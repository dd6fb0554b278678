"""Gives the API reference the docstrings of methods that a class restates for type checkers."""

import griffe


def inherit(scope):
    for member in scope.members.values():
        if member.is_alias:
            continue
        if member.is_module or member.is_class:
            inherit(member)
        elif scope.is_class and not member.docstring and not member.is_special:
            inherited = (base.members.get(member.name) for base in scope.mro())
            member.docstring = next((m.docstring for m in inherited if m and m.docstring), None)


class InheritDocstrings(griffe.Extension):
    def on_package(self, *, pkg, **_):
        inherit(pkg)
