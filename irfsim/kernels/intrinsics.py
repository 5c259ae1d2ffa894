"""The Numba type behind `lanes`: a vector of doubles, mapped straight to LLVM's.

Numba does not vectorise short loops of fixed length reliably; with this type it need not.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from irfsim.kernels.lanes import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="irfsim.vector")


vector = VectorType()


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, _VECTOR)


def _as_vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    converted = []
    for kind, value in zip(signature.args, arguments, strict=True):
        if kind != vector:
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
            everywhere = ir.VectorType(ir.IntType(32), LANES)(None)
            value = builder.shuffle_vector(first, first, everywhere)
        converted.append(value)
    return converted


def _addresses_a_vector(array: Any, index: Any) -> bool:
    depth = len(index) if isinstance(index, types.containers.BaseTuple) else 1
    return (
        isinstance(array, types.Array)
        and array.dtype == types.float64
        and array.layout == "C"
        and array.ndim == depth + 1
    )


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.containers.BaseTuple):
        parts = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True))
    else:
        parts = [(arguments[1], index_type)]
    array = context.make_array(array_type)(context, builder, arguments[0])
    offset = context.get_constant(types.intp, 0)
    for (value, kind), size in zip(parts, cgutils.unpack_tuple(builder, array.shape), strict=False):
        position = context.cast(builder, value, kind, types.intp)
        offset = builder.add(builder.mul(offset, size), position)
    start = builder.gep(array.data, [builder.mul(offset, context.get_constant(types.intp, LANES))])
    return builder.bitcast(start, _VECTOR.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(address, align=8, typ=_VECTOR)

    return (vector(array, index), emit) if _addresses_a_vector(array, index) else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    valid = _addresses_a_vector(array, index) and value == vector
    return (types.none(array, index, value), emit) if valid else None


@intrinsic
def splat(_: Any, number: Any) -> Any:
    return vector(number), lambda *call: _as_vectors(*call)[0]


@intrinsic
def sqrt(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        prototype = ir.FunctionType(_VECTOR, [_VECTOR])
        root = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.sqrt.v{LANES}f64")
        return builder.call(root, _as_vectors(context, builder, signature, arguments))

    return vector(value), emit


@intrinsic
def where_greater(_: Any, left: Any, right: Any, yes: Any, no: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, if_greater, otherwise = _as_vectors(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered(">", a, b), if_greater, otherwise)

    return vector(left, right, yes, no), emit


class _Arithmetic(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        numeric = all(a == vector or isinstance(a, types.Float | types.Integer) for a in arguments)
        return vector(*arguments) if vector in arguments and numeric else None


def _define(function: Any, instruction: str, *operands: tuple[Any, ...]) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = _as_vectors(context, builder, signature, arguments)
        return getattr(builder, instruction)(*values, flags=("contract",))

    infer_global(function)(type(f"Vector_{function.__name__}", (_Arithmetic,), {}))
    for kinds in operands:
        lower_builtin(function, *kinds)(emit)


_PAIRS = ((VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType))
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction, *_PAIRS)
    _define(getattr(operator, f"i{_name}"), _instruction, *_PAIRS)
_define(operator.neg, "fneg", (VectorType,))
