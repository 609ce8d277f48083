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
def weighted_sum(typing: Any, weights: Any, count: Any, rows: Any, width: Any, out: Any) -> Any:
    """``out[:width] = weights[:count] @ rows``, where the width is a multiple of ``LANES``.

    The stepper does little else, and numba leaves loops this short unvectorised.
    """
    return types.void(POINTER, types.intp, POINTER, types.intp, POINTER), _weighted_sum


def _weighted_sum(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    weights, count, rows, width, out = arguments
    vector = ir.VectorType(ir.DoubleType(), LANES)
    zeros, first_lane = vector(None), ir.VectorType(ir.IntType(32), LANES)(None)

    def lanes_at(pointer: Any, index: Any) -> Any:
        return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())

    total = cgutils.alloca_once(builder, vector)
    with cgutils.for_range_slice(builder, width.type(0), width, width.type(LANES)) as (column, _):
        builder.store(zeros, total)
        with cgutils.for_range(builder, count) as row:
            weight = builder.load(builder.gep(weights, [row.index]))
            weight = builder.insert_element(zeros, weight, width.type(0))
            weight = builder.shuffle_vector(weight, zeros, first_lane)
            place = builder.add(builder.mul(row.index, width), column)
            values = builder.load(lanes_at(rows, place), align=8)
            term = builder.fmul(weight, values, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        builder.store(builder.load(total), lanes_at(out, column), align=8)
    return context.get_dummy_value()
