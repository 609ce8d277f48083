"""A weighted sum of short rows, in the processor's vector registers.

The stepper does little else. numba leaves loops this short unvectorised, so this one is given to
LLVM directly. The compiler's cache watches ``stepper.py`` alone: touch that after a change here.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 4


@intrinsic  # type: ignore[untyped-decorator]
def weighted_sum(typing: Any, weights: Any, count: Any, rows: Any, out: Any) -> Any:
    """In compiled code, ``out[:] = weights[:count] @ rows[:count]``.

    All are contiguous floats, and ``out`` is as long as a row: a multiple of ``LANES``.
    """
    return types.void(weights, types.intp, rows, out), _build


def _build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    weights, rows, out = (
        context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 2, 3)
    )
    count, width = arguments[1], out.nitems
    vector = ir.VectorType(ir.DoubleType(), LANES)
    zeros, first_lane = vector(None), ir.VectorType(ir.IntType(32), LANES)(None)

    def lanes_at(array: Any, index: Any) -> Any:
        return builder.bitcast(builder.gep(array.data, [index]), vector.as_pointer())

    total = cgutils.alloca_once(builder, vector)
    with cgutils.for_range_slice(builder, width.type(0), width, width.type(LANES)) as (column, _):
        builder.store(zeros, total)
        with cgutils.for_range(builder, count) as row:
            weight = builder.load(builder.gep(weights.data, [row.index]))
            weight = builder.insert_element(zeros, weight, width.type(0))
            weight = builder.shuffle_vector(weight, zeros, first_lane)
            place = builder.add(builder.mul(row.index, width), column)
            values = builder.load(lanes_at(rows, place), align=8)
            term = builder.fmul(weight, values, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        builder.store(builder.load(total), lanes_at(out, column), align=8)
    return context.get_dummy_value()
