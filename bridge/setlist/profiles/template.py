"""Text with {sums} in it: the whole of the profiles' language. It can name values and do arithmetic, and no more."""

from __future__ import annotations

import ast
import contextlib
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from bridge.setlist.gear_values import OscArgument
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, quoted
from bridge.setlist.values import Text, Value

Plain = int | float | str
Values = Mapping[str, Plain]

MAX_SUM_CHARS = 100  # which also bounds its depth, and the size of its result
MAX_TEMPLATE_CHARS = 1000
MAX_NESTING = 4  # of [ ]
_SUM = re.compile(r"[-+*/%(). a-z0-9_]+")
_RUN_TOGETHER = re.compile(r"\b\d[\d.]*[a-z_]")  # as in 1e9 or 0x10, which Python alone would take
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
}
_STYLES = ("", "02", "03", "int", "float")


class Unset(Mistake):
    def __init__(self, name: str) -> None:
        super().__init__(f'This needs "{name}". Add it to the action, or to the device\'s "options".')


@dataclass(frozen=True)
class _Hole:
    tree: ast.expr
    style: str

    def value(self, values: Values) -> Plain:
        result = _work_out(self.tree, values)
        if not self.style:
            return result
        if isinstance(result, str):
            raise Mistake(f"The profile needs a number where it has the text {quoted(result)}. Mend the profile.")
        if not abs(result) < 1e30:
            raise Mistake("A sum in the profile gives too large a number. Mend the profile.")
        if self.style == "float":
            return float(result)
        return round(result) if self.style == "int" else str(round(result)).zfill(int(self.style))


@dataclass(frozen=True)
class Template:
    parts: tuple[str | _Hole | Template, ...]  # a template inside is a part in [ ], left out unless its names are set
    names: frozenset[str]
    constant: Plain | None = None  # an OSC argument with no holes, typed by its spelling

    def value(self, values: Values) -> Plain:
        """One hole alone keeps its value's type."""
        if self.constant is not None:
            return self.constant
        match self.parts:
            case (_Hole() as hole,):
                return hole.value(values)
        return self.text(values)

    def text(self, values: Values, show: Callable[[Plain], str] | None = None) -> str:
        text = ""
        for part in self.parts:
            if isinstance(part, Template):
                with contextlib.suppress(Unset):
                    text += part.text(values, show)
            else:
                text += part if isinstance(part, str) else (show or _as_text)(part.value(values))
        return text

    def is_just(self, name: str) -> bool:
        match self.parts:
            case (_Hole(ast.Name(id=found), ""),):
                return found == name
        return False


@dataclass(frozen=True)
class Templated(Value):
    argument: bool = False
    wants = 'a number, or text in quotes such as "{value - 1}"'

    def parse(self, node: Scalar, name: str) -> Template:
        if self.argument and "{" not in node.text:
            return Template((), frozenset(), OscArgument().parse(node, name))
        return parse_template(Text(MAX_TEMPLATE_CHARS).parse(node, name))


def parse_template(text: str) -> Template:
    unpaired = Mistake(f"{quoted(text)} has a bracket without its partner, or too many inside each other. Mend them.")
    stack: list[list[str | _Hole | Template]] = [[]]
    for piece in filter(None, re.split(r"(\{[^{}]*\}|[][{}])", text)):
        if piece == "[" and len(stack) <= MAX_NESTING:
            stack.append([])
        elif piece == "]" and len(stack) > 1:
            inner = _joined(stack.pop())
            stack[-1] += [inner] if inner.names else ["[", *inner.parts, "]"]
        elif piece in ("[", "]", "{", "}"):
            raise unpaired
        else:
            stack[-1].append(_hole(piece[1:-1]) if piece.startswith("{") else piece)
    if len(stack) > 1:
        raise unpaired
    return _joined(stack[0])


def _joined(parts: list[str | _Hole | Template]) -> Template:
    trees = [part.tree for part in parts if isinstance(part, _Hole)]
    names = frozenset(node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name))
    return Template(tuple(parts), names.union(*(part.names for part in parts if isinstance(part, Template))))


def _hole(text: str) -> _Hole:
    source, _, style = (part.strip() for part in text.partition(":"))
    if style not in _STYLES:
        raise Mistake(f"{quoted(':' + style)} is no way to write a number. Use :02, :03, :int or :float.")
    try:
        if len(source) <= MAX_SUM_CHARS and _SUM.fullmatch(source) and not _RUN_TOGETHER.search(source):
            tree = ast.parse(source, mode="eval").body
            if _is_sum(tree):
                return _Hole(tree, style)
    except SyntaxError:
        pass
    raise Mistake(f"{quoted('{' + text + '}')} is not a sum. Use names, numbers, brackets and + - * / // %.")


def _is_sum(tree: ast.expr) -> bool:
    match tree:
        case ast.BinOp(left, op, right):
            return type(op) in _OPERATORS and _is_sum(left) and _is_sum(right)
        case ast.UnaryOp(ast.USub(), operand):
            return _is_sum(operand)
        case ast.Constant(value):
            return type(value) in (int, float)
    return isinstance(tree, ast.Name)


def _work_out(tree: ast.expr, values: Values) -> Plain:
    match tree:
        case ast.Name(name):
            if name not in values:
                raise Unset(name)
            return values[name]
        case ast.UnaryOp(_, operand):
            return -_number(operand, values)
        case ast.BinOp(left, op, right):
            try:
                result: int | float = _OPERATORS[type(op)](_number(left, values), _number(right, values))
            except ArithmeticError:
                raise Mistake("A sum in the profile divides by zero, or grows too large. Mend the profile.") from None
            return result
    assert isinstance(tree, ast.Constant) and isinstance(tree.value, int | float)
    return tree.value


def _number(tree: ast.expr, values: Values) -> int | float:
    value = _work_out(tree, values)
    if isinstance(value, str):
        raise Mistake(f"The profile does a sum with the text {quoted(value)}. Mend the profile.")
    return value


def _as_text(value: Plain) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
