"""Machine operations that Numba does not expose, in portable LLVM IR."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mesa_predprey.core.kernels.compiler import track_source

TRIAL_WIDTH = 8

_I32 = ir.IntType(32)


def _tracked_intrinsic(definition: Callable[..., Any]) -> Any:
    track_source(definition)
    return intrinsic(definition)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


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
        if context.enable_boundscheck:
            length = context.make_array(array)(context, builder, values).nitems
            for index in (first, builder.add(first, first.type(TRIAL_WIDTH - 1))):
                cgutils.do_boundscheck(context, builder, index, length, 0)
        lanes, bits = ir.VectorType(_I32, TRIAL_WIDTH), ir.IntType(TRIAL_WIDTH)
        pointer = _address(context, builder, array, values, first)
        loaded = builder.load(builder.bitcast(pointer, lanes.as_pointer()), align=4)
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
