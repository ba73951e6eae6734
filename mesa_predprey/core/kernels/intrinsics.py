"""Machine operations that Numba does not expose, in portable LLVM IR."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mesa_predprey.core.kernels import interpreted
from mesa_predprey.core.kernels.compiler import track_source

LANES = 8  # generators that are stepped side by side
TRIAL_WIDTH = 16

_I32 = ir.IntType(32)


def _tracked_intrinsic(definition: Callable[..., Any]) -> Any:
    if numba.config.DISABLE_JIT:
        return getattr(interpreted, definition.__name__)
    track_source(definition)
    return intrinsic(definition)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def _vector_at(
    context: Any, builder: Any, array_type: Any, array: Any, index: Any, vector: ir.VectorType
) -> Any:
    """A pointer to several elements at once, bounds-checked whenever Numba's own indexing is."""
    if context.enable_boundscheck:
        length = context.make_array(array_type)(context, builder, array).nitems
        for place in (index, builder.add(index, index.type(vector.count - 1))):
            cgutils.do_boundscheck(context, builder, place, length, 0)
    return builder.bitcast(
        _address(context, builder, array_type, array, index), vector.as_pointer()
    )


@_tracked_intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """`prefetch(array, index)`: start loading an element into the cache. It cannot fault."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = builder.bitcast(_address(context, builder, array, *args), cgutils.voidptr_t)
        prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        for_reading, keep_close, data_cache = _I32(0), _I32(3), _I32(1)
        builder.call(function, [pointer, for_reading, keep_close, data_cache])
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


@_tracked_intrinsic
def count_below(typing_context: Any, array: Any, start: Any, count: Any, limit: Any) -> Any:
    """`(array[start : start + count] < limit).sum()` without a branch, for `count <= TRIAL_WIDTH`.

    `array` holds uint32, and TRIAL_WIDTH elements from `start` on are read whatever `count` is.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values, first, wanted, bound = args
        lanes, bits = ir.VectorType(_I32, TRIAL_WIDTH), ir.IntType(TRIAL_WIDTH)
        loaded = builder.load(_vector_at(context, builder, array, values, first, lanes), align=4)
        bounds = lanes(ir.Undefined)
        for lane in range(TRIAL_WIDTH):
            bounds = builder.insert_element(bounds, bound, _I32(lane))
        below = builder.bitcast(builder.icmp_unsigned("<", loaded, bounds), bits)
        one = wanted.type(1)
        first_few = builder.sub(builder.shl(one, wanted), one)
        return builder.ctpop(builder.and_(builder.zext(below, wanted.type), first_few))

    return types.intp(array, types.intp, types.intp, types.uint32), generate


@_tracked_intrinsic
def choose(typing_context: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """`if_true if condition else if_false` for integers, marked as a coin toss.

    The mark stops LLVM from turning the choice into a branch that is mispredicted half the time.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.intp(types.boolean, types.intp, types.intp), generate


@_tracked_intrinsic
def fma(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """`a * b + c` in one instruction, where the processor has one."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        double = ir.DoubleType()
        prototype = ir.FunctionType(double, [double] * 3)
        function = builder.module.declare_intrinsic("llvm.fmuladd", [double], prototype)
        return builder.call(function, args)

    return types.float64(types.float64, types.float64, types.float64), generate


@_tracked_intrinsic
def sfc64_rounds(typing_context: Any, stream: Any, words: Any, rounds: Any) -> Any:
    """`random._next_word` for all lanes at once, `rounds` times, with the state in registers."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        state, output, count = args
        lanes = ir.VectorType(ir.IntType(64), LANES)

        def each(number: int) -> ir.Constant:
            return lanes([number] * LANES)

        homes = [
            _vector_at(context, builder, stream, state, count.type(k * LANES), lanes)
            for k in range(4)
        ]
        registers = [cgutils.alloca_once_value(builder, builder.load(h, align=8)) for h in homes]
        with cgutils.for_range(builder, count) as loop:
            a, b, c, counter = map(builder.load, registers)
            word = builder.add(builder.add(a, counter), b)
            rotated = builder.or_(builder.shl(c, each(24)), builder.lshr(c, each(40)))
            builder.store(builder.xor(b, builder.lshr(b, each(11))), registers[0])
            builder.store(builder.add(c, builder.shl(c, each(3))), registers[1])
            builder.store(builder.add(rotated, word), registers[2])
            builder.store(builder.add(counter, each(1)), registers[3])
            first = builder.mul(loop.index, count.type(LANES))
            builder.store(word, _vector_at(context, builder, words, output, first, lanes), align=8)
        for register, home in zip(registers, homes, strict=True):
            builder.store(builder.load(register), home, align=8)
        return context.get_dummy_value()

    return types.void(stream, words, types.intp), generate
