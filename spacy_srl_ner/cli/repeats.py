"""An option that takes one value is refused with two, where the last would silently win."""

import copy
from typing import Any

from typer import BadParameter
from typer.core import TyperCommand, TyperOption


class StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        counter = copy.copy(self)
        counter.params = [copy.copy(param) for param in self.params]
        single = [
            param
            for param in counter.params
            if isinstance(param, TyperOption) and not (param.multiple or param.is_flag)
        ]
        for option in single:
            option.multiple = True
        given = counter.make_parser(ctx).parse_args(args=list(args))[0]
        for option in single:
            values = given.get(option.name or "")
            if isinstance(values, list) and len(values := list(dict.fromkeys(values))) > 1:
                listed = " and ".join(f"'{value}'" for value in values)
                raise BadParameter(f"It takes one value, and was given {listed}.", ctx, option)
        return super().parse_args(ctx, args)
