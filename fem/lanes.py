"""A numba type for one number in each of `WIDTH` designs, so that a kernel reads as scalar code and runs as SIMD.

Plain loops over an innermost axis vectorise too, but keep their sums in memory. These stay in registers.
LLVM splits the vector to suit the processor. Indices are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

intrinsic: Callable[..., Any] = extending.intrinsic  # numba's own annotation keeps the first parameter

WIDTH = 16
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{WIDTH}")


LANES = Lanes()


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _llvm(name: str) -> Callable[..., Any]:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(arguments))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), arguments)

    return generate


@intrinsic
def load(_typing: Any, array: Any, start: Any) -> Any:
    """`WIDTH` numbers of a contiguous array, from a flat index."""
    return LANES(array, types.intp), lambda *call: call[1].load(_address(*call), align=8)


@intrinsic
def store(_typing: Any, array: Any, start: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, LANES), generate


@intrinsic
def spread(_typing: Any, value: Any) -> Any:
    """The same number in every lane."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        one = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return LANES(types.float64), generate


@intrinsic
def root(_typing: Any, value: Any) -> Any:
    return LANES(LANES), _llvm("sqrt")


@intrinsic
def least(_typing: Any, first: Any, second: Any) -> Any:
    return LANES(LANES, LANES), _llvm("minnum")


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_typing: Any, first: Any, second: Any) -> Any:
        return LANES(LANES, LANES), lambda _c, builder, _s, pair: getattr(builder, instruction)(
            *pair, flags=["contract"]
        )

    @overload(operation)
    def choose(first, second):  # type: ignore[no-untyped-def]  # numba wants both signatures alike
        if first == LANES and second == LANES:
            return lambda first, second: apply(first, second)
        return None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
