"""What compiled code does with bare pointers to floats, given to LLVM directly.

The stepper works on pointers because numba takes twice as long to compile it for arrays.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 4
POINTER = types.CPointer(types.float64)


@intrinsic  # type: ignore[untyped-decorator]
def offset(typing: Any, pointer: Any, count: Any) -> Any:
    """``pointer[count:]``."""
    return POINTER(POINTER, types.intp), _offset


def _offset(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


@intrinsic  # type: ignore[untyped-decorator]
def copy(typing: Any, source: Any, count: Any, out: Any) -> Any:
    """``out[:count] = source[:count]``."""
    return types.void(POINTER, types.intp, POINTER), _copy


def _copy(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    source, count, out = arguments
    cgutils.raw_memcpy(builder, out, source, count, itemsize=8)
    return context.get_dummy_value()


@intrinsic  # type: ignore[untyped-decorator]
def evaluate(typing: Any, address: Any, t: Any, state: Any, given: Any, out: Any) -> Any:
    """Call the compiled equation at an address. ``given`` is its parameters and its row."""
    return types.void(types.intp, types.float64, POINTER, given, POINTER), _evaluate


def _evaluate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, t, state, given, out = arguments
    values = [t, state, *cgutils.unpack_tuple(builder, given), out]
    equation = ir.FunctionType(ir.VoidType(), [value.type for value in values])
    builder.call(builder.inttoptr(address, equation.as_pointer()), values)
    return context.get_dummy_value()


@intrinsic  # type: ignore[untyped-decorator]
def weighted_sum(
    typing: Any, base: Any, scale: Any, weights: Any, count: Any, rows: Any, width: Any, out: Any
) -> Any:
    """``out = base + scale * (weights[:count] @ rows)``, of a width that ``LANES`` divides.

    The stepper does little else, and numba leaves loops this short unvectorised.
    """
    whole = types.intp
    return types.void(
        POINTER, types.float64, POINTER, whole, POINTER, whole, POINTER
    ), _weighted_sum


def _weighted_sum(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    base, scale, weights, count, rows, width, out = arguments
    vector = ir.VectorType(ir.DoubleType(), LANES)
    zeros, first_lane = vector(None), ir.VectorType(ir.IntType(32), LANES)(None)

    def lanes_at(pointer: Any, index: Any) -> Any:
        return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())

    def plus_product(total: Any, factor: Any, lanes: Any) -> Any:
        factors = builder.insert_element(zeros, factor, width.type(0))
        factors = builder.shuffle_vector(factors, zeros, first_lane)
        product = builder.fmul(factors, builder.load(lanes, align=8), flags=["contract"])
        return builder.fadd(builder.load(total, align=8), product, flags=["contract"])

    total = cgutils.alloca_once(builder, vector)
    with cgutils.for_range_slice(builder, width.type(0), width, width.type(LANES)) as (column, _):
        builder.store(zeros, total)
        with cgutils.for_range(builder, count) as row:
            weight = builder.load(builder.gep(weights, [row.index]))
            place = builder.add(builder.mul(row.index, width), column)
            builder.store(plus_product(total, weight, lanes_at(rows, place)), total)
        result = plus_product(lanes_at(base, column), scale, total)
        builder.store(result, lanes_at(out, column), align=8)
    return context.get_dummy_value()
