"""The numbers and arrays that a traced function runs on. Each operation adds an instruction."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from mesa_predprey.core.kernels import interpreted
from mesa_predprey.core.kernels.intrinsics import LANES

_DOUBLE, _INT, _I32, _BOOL = ir.DoubleType(), ir.IntType(64), ir.IntType(32), ir.IntType(1)


class InPython:
    """NumPy, and what `Code` has beyond it."""

    fma = staticmethod(np.vectorize(interpreted.fma, otypes=[float]))

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)

    def load(self, array: Any, index: int) -> Any:
        return array[index : index + LANES].copy()

    def store(self, array: Any, index: int, lanes: Any) -> None:
        array[index : index + LANES] = lanes

    def all_of(self, truths: Any, count: int) -> bool:
        return bool(np.broadcast_to(truths, LANES)[:count].all())


def _binary(on_floats: str, on_integers: str, swapped: bool = False) -> Callable[..., Any]:
    def method(self: "_Number", other: Any) -> "_Number":
        values = self.code.alike(*((other, self) if swapped else (self, other)))
        instruction = on_floats if _is_float(values[0]) else on_integers
        return _Number(self.code, getattr(self.code.builder, instruction)(*values))

    return method


def _comparison(sign: str) -> Callable[..., Any]:
    def method(self: "_Number", other: Any) -> "_Number":
        values, builder = self.code.alike(self, other), self.code.builder
        compare = builder.fcmp_ordered if _is_float(values[0]) else builder.icmp_signed
        return _Number(self.code, compare(sign, *values))

    return method


class _Number:
    """Stands in for a float, an integer or a truth value, or for LANES of them."""

    def __init__(self, code: "Code", value: Any) -> None:
        self.code, self.value = code, value

    __add__ = __radd__ = _binary("fadd", "add")
    __mul__ = __rmul__ = _binary("fmul", "mul")
    __sub__, __rsub__ = _binary("fsub", "sub"), _binary("fsub", "sub", swapped=True)
    __truediv__, __rtruediv__ = _binary("fdiv", ""), _binary("fdiv", "", swapped=True)
    __and__ = __rand__ = _binary("", "and_")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))

    def __neg__(self) -> "_Number":
        return self * -1

    def __bool__(self) -> bool:
        raise TypeError("A traced function cannot branch on a number. Use xp.where.")


class _Array:
    """Stands in for a flat array."""

    def __init__(self, code: "Code", kind: Any, value: Any) -> None:
        self._code, self._kind = code, kind
        self._array = code.context.make_array(kind)(code.context, code.builder, value)

    def address(self, index: Any, count: int = 1) -> Any:
        context, builder = self._code.context, self._code.builder
        (first,) = self._code.alike(index)
        for place in (first, builder.add(first, _INT(count - 1))) * context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, place, self._array.nitems, 0)
        return builder.gep(self._array.data, [first])

    def __getitem__(self, index: Any) -> _Number:
        return self._code.stand_in(self._kind.dtype, self._code.builder.load(self.address(index)))

    def __setitem__(self, index: Any, number: _Number) -> None:
        self._code.builder.store(self._code.result(self._kind.dtype, number), self.address(index))


def _from_library(name: str) -> Callable[..., Any]:
    """A function of the C library, which takes one lane at a time."""

    def method(self: "Code", *operands: Any) -> _Number:
        values, builder = self.alike(*map(self.float64, operands)), self.builder
        prototype = ir.FunctionType(_DOUBLE, [_DOUBLE] * len(values))
        function = cgutils.get_or_insert_function(builder.module, prototype, name)
        for promise in ("readnone", "nounwind"):  # so that equal calls are made once
            function.attributes.add(promise)
        if not isinstance(values[0].type, ir.VectorType):
            return _Number(self, builder.call(function, values))
        lanes = values[0]
        for lane in map(_I32, range(LANES)):
            one = builder.call(function, [builder.extract_element(v, lane) for v in values])
            lanes = builder.insert_element(lanes, one, lane)
        return _Number(self, lanes)

    return method


def _from_llvm(name: str) -> Callable[..., Any]:
    def method(self: "Code", *operands: Any) -> _Number:
        values = self.alike(*map(self.float64, operands))
        kind = values[0].type
        suffix = f"v{LANES}f64" if isinstance(kind, ir.VectorType) else "f64"
        prototype = ir.FunctionType(kind, [kind] * len(values))
        module = self.builder.module
        function = cgutils.get_or_insert_function(module, prototype, f"llvm.{name}.{suffix}")
        return _Number(self, self.builder.call(function, values))

    return method


class Code:
    """The `xp` of a traced function: NumPy's names, for stand-ins."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder
        self.pi = self.float64(math.pi)

    exp, log, sin, cos, tanh = map(_from_library, ("exp", "log", "sin", "cos", "tanh"))
    power = _from_library("pow")
    sqrt, abs, floor, fma = map(_from_llvm, ("sqrt", "fabs", "floor", "fmuladd"))

    def float64(self, number: Any) -> _Number:
        (value,) = self.alike(number)
        return _Number(self, value if _is_float(value) else self.builder.sitofp(value, _DOUBLE))

    def square(self, number: Any) -> Any:
        return number * number

    def where(self, condition: Any, if_true: Any, if_false: Any) -> _Number:
        values = self._spread([*self.alike(condition), *self.alike(if_true, if_false)])
        return _Number(self, self.builder.select(*values))

    def minimum(self, a: Any, b: Any) -> _Number:
        return self._extreme("<", a, b)

    def maximum(self, a: Any, b: Any) -> _Number:
        return self._extreme(">", a, b)

    def load(self, array: _Array, index: Any) -> _Number:
        """LANES floats from `index` on."""
        return _Number(self, self.builder.load(self._lanes_at(array, index), align=8))

    def store(self, array: _Array, index: Any, lanes: _Number) -> None:
        self.builder.store(self._in_lanes(lanes.value), self._lanes_at(array, index), align=8)

    def all_of(self, truths: Any, count: _Number) -> _Number:
        """Whether the first `count` lanes are true."""
        builder, bits = self.builder, ir.IntType(LANES)
        places = ir.VectorType(_INT, LANES)(list(range(LANES)))
        beyond = builder.icmp_signed(">=", places, self._in_lanes(count.value))
        passed = builder.or_(self._in_lanes(*self.alike(truths)), beyond)
        return _Number(self, builder.icmp_signed("==", builder.bitcast(passed, bits), bits(-1)))

    # Between stand-ins and LLVM's values.

    def stand_in(self, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            items = list(map(self.stand_in, kind, cgutils.unpack_tuple(self.builder, value)))
            return kind.instance_class(*items) if hasattr(kind, "instance_class") else items
        if isinstance(kind, types.Array):
            return _Array(self, kind, value)
        if isinstance(kind, types.Integer):
            value = self.context.cast(self.builder, value, kind, types.int64)
        return _Number(self, value)

    def result(self, kind: Any, given: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            return self.context.make_tuple(self.builder, kind, list(map(self.result, kind, given)))
        (value,) = self.alike(given)
        own = {_DOUBLE: types.float64, _INT: types.int64, _BOOL: types.boolean}[value.type]
        return self.context.cast(self.builder, value, own, kind)

    def alike(self, *numbers: Any) -> list[Any]:
        """LLVM's values, all of the widest type among them."""
        constant = {bool: _BOOL, int: _INT, float: _DOUBLE}
        values = [n.value if isinstance(n, _Number) else constant[type(n)](n) for n in numbers]
        if any(map(_is_float, values)):
            values = [v if _is_float(v) else self.builder.sitofp(v, _DOUBLE) for v in values]
        return self._spread(values)

    def _spread(self, values: list[Any]) -> list[Any]:
        has_lanes = any(isinstance(value.type, ir.VectorType) for value in values)
        return list(map(self._in_lanes, values)) if has_lanes else values

    def _in_lanes(self, value: Any) -> Any:
        if isinstance(value.type, ir.VectorType):
            return value
        blank = ir.VectorType(value.type, LANES)(ir.Undefined)
        first = self.builder.insert_element(blank, value, _I32(0))
        return self.builder.shuffle_vector(first, blank, ir.VectorType(_I32, LANES)(None))

    def _lanes_at(self, array: _Array, index: Any) -> Any:
        lanes = ir.VectorType(_DOUBLE, LANES)
        return self.builder.bitcast(array.address(index, LANES), lanes.as_pointer())

    def _extreme(self, sign: str, *numbers: Any) -> _Number:
        """As in NumPy, either one being NaN makes it NaN."""
        (a, b), builder = self.alike(*map(self.float64, numbers)), self.builder
        wins = builder.or_(builder.fcmp_ordered(sign, a, b), builder.fcmp_unordered("uno", a, a))
        return _Number(self, builder.select(wins, a, b))


def _is_float(value: Any) -> bool:
    return getattr(value.type, "element", value.type) == _DOUBLE
