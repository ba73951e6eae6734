"""Operators. Where machine arithmetic would part from Python's, Python is asked."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from mesa_predprey.agents.compiler.emitter import BIT, DOUBLE, Emitter
from mesa_predprey.agents.compiler.language import arithmetic, attributes, calls, prelude
from mesa_predprey.agents.compiler.refusals import NO_TEXT, Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    BOOL,
    FLOAT,
    INT,
    NONE,
    WORD,
    Constant,
    Deferred,
    Handle,
    Keywords,
    Known,
    List,
    Method,
    Number,
    Value,
    known,
    number,
    record,
)
from mesa_predprey.agents.declarations import refuse_overflow

Operator = Callable[..., Any]

_RELATIONS: dict[Operator, str] = {
    operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">=",
    operator.eq: "==", operator.ne: "!=",
}  # fmt: skip
_SUMS: dict[Operator, str] = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}
_BITWISE: dict[Operator, str] = {operator.and_: "and_", operator.or_: "or_", operator.xor: "xor"}
_SIGNS = _RELATIONS | {
    operator.add: "+", operator.sub: "-", operator.mul: "*", operator.truediv: "/",
    operator.floordiv: "//", operator.mod: "%", operator.pow: "**", operator.matmul: "@",
    operator.and_: "&", operator.or_: "|", operator.xor: "^", operator.lshift: "<<",
    operator.rshift: ">>", operator.neg: "-", operator.pos: "+", operator.invert: "~",
    abs: "abs()",
}  # fmt: skip
_EXACT_IN_A_FLOAT = 2**53


def truth(code: Emitter, value: Value) -> Value:
    def test(one: Value) -> Value:
        if one.literal is not None:
            return number(bool(one.literal))
        if one.type == FLOAT:
            return code.as_bool(code.builder.fcmp_unordered("!=", code.real(one), DOUBLE(0)))
        if isinstance(one.type, Number):
            return one if one.type == BOOL else code.as_bool(code.compare(one.word, "!=", 0))
        if isinstance(one.type, Constant):
            return number(bool(one.type.value))
        if one.type.cls is Method:
            raise Refusal("This tests a method, which is always true. Call it: add ().")
        if one.type.cls is Deferred or isinstance(one.type.cls, Keywords):
            raise Refusal(NO_TEXT)
        if hasattr(attributes.class_of_methods(one), "__len__"):
            return test(calls.run(code, len, one))
        return number(True)

    return code.split(test, value)


def unary(code: Emitter, function: Operator, value: Value) -> Value:
    if function is operator.not_:
        return code.negation(truth(code, value))

    def apply(one: Value) -> Value:
        if one.type == FLOAT and function is not operator.invert:
            if function is abs:
                return code.as_float(code.call_external("llvm.fabs.f64", DOUBLE, code.real(one)))
            return (
                one
                if function is operator.pos
                else code.as_float(code.builder.fneg(code.real(one)))
            )
        if one.type not in (INT, BOOL):
            raise _unfit(function, one)
        if function is operator.invert:
            return code.as_int(code.builder.not_(one.word))
        if function is operator.pos:
            return code.as_int(one.word)
        negative = _of_ints(code, operator.sub, number(0), one)
        if function is operator.neg:
            return negative
        return code.as_int(
            code.builder.select(code.compare(one.word, "<", 0), negative.word, one.word)
        )

    return code.split(apply, value)


def binary(code: Emitter, function: Operator, left: Value, right: Value) -> Value:
    if function in (operator.is_, operator.is_not):
        same = code.split(lambda a, b: _identical(code, a, b), left, right)
        return same if function is operator.is_ else code.negation(same)
    return code.split(lambda a, b: _binary(code, function, a, b), left, right)


def in_place(code: Emitter, function: Operator, left: Value, right: Value) -> Value:
    def with_its_own_sign(a: Value, b: Value) -> Value:
        try:
            return _binary(code, function, a, b)
        except Mismatch as mismatch:
            mismatch.function = getattr(operator, "i" + function.__name__.rstrip("_"))
            raise

    def apply(one: Value) -> Value:
        if one.type.cls is not list:
            return code.split(with_its_own_sign, one, right)
        if function is not operator.add:
            raise Refusal("A list can be changed in place only with +=. Assign a new list.")
        attributes.call_method(code, one, "extend", right)
        return one

    return code.split(apply, left)


def contains(code: Emitter, items: Value, item: Value) -> Value:
    return calls.run(code, prelude.contains, items, item)


def _identical(code: Emitter, a: Value, b: Value) -> Value:
    has_identity = isinstance(a.type, Known | List) or isinstance(b.type, List)
    if a.type != b.type and (has_identity or a.type.cls is not b.type.cls):
        return number(False)
    if isinstance(a.type, Known):
        return number(True)
    if isinstance(a.type, Handle | List) or a.type == BOOL:
        return code.as_bool(code.compare(a.word, "==", b.word))
    raise Refusal(f"`is` cannot tell whether {a.type} equals another. Use == or !=.")


def _binary(code: Emitter, function: Operator, a: Value, b: Value) -> Value:
    if isinstance(a.type, Number) and isinstance(b.type, Number):
        if function in _RELATIONS:
            return _comparison(code, function, a, b)
        has_float = FLOAT in (a.type, b.type)
        return (_of_floats if has_float else _of_ints)(code, function, a, b)
    classes = a.type.cls, b.type.cls
    if {*classes} <= {str, Deferred} and function is operator.add:
        return record(Deferred, [known(function), a, b])
    if classes in ((tuple, tuple), (list, list)):
        if function in _RELATIONS:
            return calls.run(code, prelude.compared, known(function), a, b)
        if function is operator.add and classes[0] is tuple:
            return record(tuple, a.items + b.items)
        if function is operator.add:
            return calls.run(code, prelude.joined, a, b)
    if function is operator.mul and classes in ((list, int), (int, list)):
        return calls.run(code, prelude.repeated, *((a, b) if classes[0] is list else (b, a)))
    equal_if_same = classes[0] is not classes[1] or isinstance(a.type, Handle | Known)
    if function in (operator.eq, operator.ne) and equal_if_same and Deferred not in classes:
        if Method in classes:
            raise Refusal("This compares a method itself. Call it: add ().")
        same = _identical(code, a, b)
        return same if function is operator.eq else code.negation(same)
    raise _unfit(function, a, b)


def _unfit(function: Operator, *values: Value) -> Refusal:
    types = [value.type for value in values]
    if any(kind.cls in (str, Deferred) for kind in types):
        return Refusal(NO_TEXT)
    remedy = "Use it on numbers, such as traits or the items of a position."
    if NONE in types:
        remedy = "Test for None first, and see that each way through a method returns a value."
    reason = f"{_SIGNS[function]} does not work on {' and '.join(map(str, types))}. {remedy}"
    is_pythons_error = NONE in types or all(isinstance(t, Handle | Number) for t in types)
    if is_pythons_error or any(isinstance(kind, Handle) for kind in types):
        return Mismatch(reason, function, *values)
    return Refusal(reason)


def _comparison(code: Emitter, function: Operator, a: Value, b: Value) -> Value:
    relation = _RELATIONS[function]
    if a.literal is not None and b.literal is not None:
        return number(function(a.literal, b.literal))
    if FLOAT not in (a.type, b.type):
        return code.as_bool(code.compare(a.word, relation, b.word))
    compare = code.builder.fcmp_unordered if relation == "!=" else code.builder.fcmp_ordered
    result = code.as_bool(compare(relation, code.real(a), code.real(b)))
    return unless_rare(code, _fit_floats(code, a, b), result, function, a, b)


def _of_floats(code: Emitter, function: Operator, a: Value, b: Value) -> Value:
    x, y, builder = code.real(a), code.real(b), code.builder
    if function in _SUMS:
        return code.as_float(getattr(builder, "f" + _SUMS[function])(x, y))
    if function is operator.pow:
        return from_c(code, "pow", function, a, b)
    if function not in (operator.truediv, operator.floordiv, operator.mod):
        raise _unfit(function, a, b)
    code.require(builder.fcmp_unordered("!=", y, DOUBLE(0)), function, a, b)
    if function is operator.truediv:
        return code.as_float(builder.fdiv(x, y))
    both = calls.run(code, arithmetic.float_divmod, code.as_float(x), code.as_float(y))
    return both.items[function is operator.mod]


def _of_ints(code: Emitter, function: Operator, a: Value, b: Value) -> Value:
    x, y, builder = a.word, b.word, code.builder
    if function in _BITWISE:
        kind = BOOL if a.type == b.type == BOOL else INT
        return Value(kind, (getattr(builder, _BITWISE[function])(x, y),))
    if function in _SUMS and not code.checks_overflow:
        return code.as_int(getattr(builder, _SUMS[function])(x, y, flags=["nsw"]))
    if function in _SUMS:
        result = getattr(builder, f"s{_SUMS[function]}_with_overflow")(x, y)
        code.require(builder.not_(builder.extract_value(result, 1)), refuse_overflow)
        return code.as_int(builder.extract_value(result, 0))
    if function is operator.truediv:
        quotient = _of_floats(code, function, a, b)
        return unless_rare(code, _fit_floats(code, a, b), quotient, function, a, b)
    if function in (operator.floordiv, operator.mod):
        return _floor_division(code, function, a, b)
    if function in (operator.lshift, operator.rshift):
        places = builder.and_(y, WORD(63))
        result = builder.ashr(x, places) if function is operator.rshift else builder.shl(x, places)
        is_plain = builder.icmp_unsigned("<", y, WORD(64))
        if function is operator.lshift:
            is_plain = builder.and_(is_plain, code.compare(builder.ashr(result, places), "==", x))
        return unless_rare(code, is_plain, code.as_int(result), function, a, b)
    if function is operator.pow:
        whole = lambda: calls.run(code, arithmetic.whole_power, a, b)  # noqa: E731
        if b.literal is not None and b.literal >= 0:
            return whole()
        return code.either(
            code.compare(y, ">=", 0), whole, lambda: code.ask(function, [a, b], FLOAT)
        )
    raise _unfit(function, a, b)


def _floor_division(code: Emitter, function: Operator, a: Value, b: Value) -> Value:
    x, y, builder = a.word, b.word, code.builder

    def divide() -> Value:
        rest = builder.srem(x, y)
        differs = builder.and_(
            code.compare(rest, "!=", 0), code.compare(builder.xor(rest, y), "<", 0)
        )
        if function is operator.mod:
            return code.as_int(builder.select(differs, builder.add(rest, y), rest))
        return code.as_int(builder.sub(builder.sdiv(x, y), builder.zext(differs, WORD)))

    def in_general() -> Value:
        is_safe = builder.icmp_unsigned(">", builder.add(y, WORD(1)), WORD(1))  # 0 and -1 can trap
        return code.either(is_safe, divide, lambda: code.ask(function, [a, b], INT))

    if function is operator.floordiv or b.literal is not None:
        return in_general()
    # A coordinate is nearly always within the grid already, and dividing is slow.
    is_within = builder.and_(code.compare(x, ">=", 0), code.compare(x, "<", y))
    return code.either(is_within, lambda: code.as_int(x), in_general)


def _fit_floats(code: Emitter, *values: Value) -> Any:
    """Whether each of the ints among these is exactly a float."""
    fits = BIT(True)
    for value in values:
        is_small = value.literal is not None and abs(value.literal) <= _EXACT_IN_A_FLOAT
        if value.type == INT and code.checks_overflow and not is_small:
            shifted = code.builder.add(value.word, WORD(_EXACT_IN_A_FLOAT))
            is_within = code.builder.icmp_unsigned("<=", shifted, WORD(2 * _EXACT_IN_A_FLOAT))
            fits = code.builder.and_(fits, is_within)
    return fits


def unless_rare(
    code: Emitter, is_usual: Any, result: Value, function: Operator, *args: Value
) -> Value:
    """`result`, or in the rare case what Python makes of `function(*args)`."""
    if isinstance(is_usual, ir.Constant):
        return result
    return code.either(is_usual, lambda: result, lambda: code.ask(function, args, result.type))


def from_c(code: Emitter, name: str, function: Operator, *args: Value) -> Value:
    """The C library's function, which Python calls too. Python judges what is not finite."""
    result = code.call_external(name, DOUBLE, *map(code.real, args))
    size = code.call_external("llvm.fabs.f64", DOUBLE, result)
    is_finite = code.builder.fcmp_ordered("<", size, DOUBLE(float("inf")))
    return unless_rare(code, is_finite, code.as_float(result), function, *args)
