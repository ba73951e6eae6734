"""Machine code from a Python function, by running it on stand-ins for its numbers.

A `traced` function is called once, while its kernel is compiled. Each operation on a stand-in adds
an instruction, and its loops and branches, which may depend on its recipe only, leave no trace. So
a network's formulas become code without ever being source text. With NUMBA_DISABLE_JIT=1 the same
function runs on NumPy's numbers.

Numba compiles each helper anew in every function above it. For a large recipe that would take
minutes, so there a `shared` function is compiled once, in the kernel, and called by its address.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from mesa_predprey.reactions.kernels.stand_ins import Code, InPython

_recipes: dict[str, "Recipe"] = {}


class Recipe:
    """What code is generated from. It goes into a kernel as an argument with a type of its own."""

    is_large = False

    def __init__(self, digest: str) -> None:
        self.digest = digest
        self.shared_calls: list[Any] = []  # as (function, signature), in the order of their table
        self._numba_type_ = _RecipeType(f"recipe_{digest}")
        _recipes.setdefault(self._numba_type_.name, self)


class _RecipeType(types.Opaque):
    pass


register_model(_RecipeType)(models.OpaqueModel)


@unbox(_RecipeType)
def _unbox_recipe(kind: Any, recipe: Any, unboxing: Any) -> Any:
    return NativeValue(unboxing.context.get_dummy_value())


def traced(returns: Any, shared: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Make `function(xp, recipe, ...)` callable from kernels, as `function(recipe, ...)`.

    `returns` is a Numba type, or a function that gives one for a recipe. The other arguments are
    numbers, flat arrays and tuples of them. A `shared` one needs the recipe that `linked` gives.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        if numba.config.DISABLE_JIT:
            return functools.partial(function, InPython())

        def define(typing_context: Any, *kinds: Any) -> Any:
            recipe = _recipes[kinds[0].name]
            result = returns if isinstance(returns, types.Type) else returns(recipe)

            def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
                code = Code(context, builder)
                # A failed check of bounds must return from one of Numba's own functions.
                is_called = shared and recipe.is_large and not context.enable_boundscheck
                return (_call if is_called else _trace)(code, recipe, function, signature, *packed)

            return result(types.StarArgTuple.from_types(kinds)), generate

        define.__name__ = function.__name__
        return intrinsic(define)

    return decorate


def _trace(code: Code, recipe: Recipe, function: Any, signature: Any, packed: Any) -> Any:
    arguments = code.stand_in(signature.args[0], packed)[1:]
    return code.result(signature.return_type, function(code, recipe, *arguments))


def _call(code: Code, recipe: Recipe, function: Any, signature: Any, packed: Any) -> Any:
    """The recipe's value, which is the first argument, points to a table of addresses."""
    if (function, signature) not in recipe.shared_calls:
        recipe.shared_calls.append((function, signature))
    builder, index = code.builder, recipe.shared_calls.index((function, signature))
    entry = _prototype(code.context, signature).as_pointer()
    table = builder.bitcast(builder.extract_value(packed, 0), entry.as_pointer())
    return builder.call(builder.load(builder.gep(table, [cgutils.intp_t(index)])), [packed])


def _prototype(context: Any, signature: Any) -> Any:
    result, packed = map(context.get_value_type, (signature.return_type, *signature.args))
    return ir.FunctionType(result, [packed])


def _link(typing_context: Any, kind: Any) -> Any:
    recipe = _recipes[kind.name]

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        addresses = []  # the kernel's helpers have been compiled, so all calls are known
        for function, signature in recipe.shared_calls:
            name = builder.module.get_unique_name(function.__name__)
            body = ir.Function(builder.module, _prototype(context, signature), name)
            body.linkage = "internal"
            body.attributes.add("noinline")
            code = Code(context, ir.IRBuilder(body.append_basic_block()))
            code.builder.ret(_trace(code, recipe, function, signature, *body.args))
            addresses.append(body.bitcast(cgutils.voidptr_t))
        if not addresses:
            return given[0]
        table = cgutils.global_constant(builder, "calls", ir.Constant.literal_array(addresses))
        return builder.bitcast(table, cgutils.voidptr_t)

    return kind(kind), generate


# In a kernel, `linked(recipe)` is the recipe to hand to helpers that call shared functions.
linked: Any = (lambda recipe: recipe) if numba.config.DISABLE_JIT else intrinsic(_link)
