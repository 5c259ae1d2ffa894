"""The Numba types behind `lanes`: vectors of doubles and of double-doubles, in LLVM's own vectors.

Numba does not vectorise short loops of fixed length reliably; with these types it need not.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir
from numba import from_dtype, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from irfsim.kernels.lanes import DOUBLE_DOUBLE, LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)
_PAIR = ir.LiteralStructType([_VECTOR, _VECTOR])
_MAY_FUSE = ("contract",)


class VectorType(types.Type):
    """One number in each lane."""


vector, double_double = VectorType("irfsim.vector"), VectorType("irfsim.double_double")
_OF_DTYPE = {types.float64: vector, from_dtype(DOUBLE_DOUBLE): double_double}


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, _VECTOR if front_type == vector else _PAIR)


class _HighLow(NamedTuple):
    """A double-double, high + low, as two LLVM vectors. `low` is None for a plain double."""

    high: Any
    low: Any = None


class _DoubleDouble:
    """Emits double-double arithmetic (Dekker 1971), under the names of LLVM's instructions.

    An error is about 1e-32 times the operands. No step relies on a fused multiply-add, which some
    processors lack, and one is allowed only where it cannot spoil an exact step.
    """

    def __init__(self, builder: Any) -> None:
        self.builder = builder

    def fneg(self, a: _HighLow) -> _HighLow:
        return _HighLow(*(self.builder.fneg(part) for part in a if part is not None))

    def fadd(self, a: _HighLow, b: _HighLow) -> _HighLow:
        add, subtract = self.builder.fadd, self.builder.fsub
        high = add(a.high, b.high)
        taken = subtract(high, a.high)
        low = add(subtract(a.high, subtract(high, taken)), subtract(b.high, taken))
        for part in (b.low, a.low):
            low = low if part is None else add(low, part)
        total = add(high, low)
        return _HighLow(total, subtract(low, subtract(total, high)))

    def fsub(self, a: _HighLow, b: _HighLow) -> _HighLow:
        return self.fadd(a, self.fneg(b))

    def fmul(self, a: _HighLow, b: _HighLow) -> _HighLow:
        builder, left, right = self.builder, self._halves(a.high), self._halves(b.high)
        high = builder.fmul(a.high, b.high)
        low = builder.fneg(high)
        exact = [(x, y) for x in left for y in right]
        for x, y in (*exact, (a.high, b.low), (a.low, b.high)):
            if x is not None and y is not None:
                low = builder.fadd(builder.fmul(x, y, flags=_MAY_FUSE), low, flags=_MAY_FUSE)
        return _HighLow(high, low)

    def fdiv(self, a: _HighLow, b: _HighLow) -> _HighLow:
        high = self.builder.fdiv(a.high, b.high)
        remainder = self.fsub(a, self.fmul(_HighLow(high), b))
        return _HighLow(high, self.builder.fdiv(remainder.high, b.high))

    def _halves(self, value: Any) -> tuple[Any, Any]:
        """Two numbers of 26 bits that add up to `value`, so that products of halves are exact."""
        builder = self.builder
        bits = builder.add(builder.bitcast(value, _BITS), _BITS([1 << 26] * LANES))
        head = builder.bitcast(builder.and_(bits, _BITS([-1 << 27] * LANES)), _VECTOR)
        return head, builder.fsub(value, head)


def _parts(context: Any, builder: Any, kind: Any, value: Any) -> _HighLow:
    """Of a vector of either precision, or of a number, which goes into every lane."""
    if kind == double_double:
        return _HighLow(builder.extract_value(value, 0), builder.extract_value(value, 1))
    if kind == vector:
        return _HighLow(value)
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
    return _HighLow(
        builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
    )


def _operands(context: Any, builder: Any, signature: Any, arguments: Any) -> list[_HighLow]:
    return [_parts(context, builder, *each) for each in zip(signature.args, arguments, strict=True)]


def _joined(builder: Any, parts: _HighLow, kind: Any) -> Any:
    """The parts as a value of this type, which rounds them if that is `vector`."""
    if kind == vector:
        return parts.high if parts.low is None else builder.fadd(*parts)
    pair = builder.insert_value(_PAIR(None), parts.high, 0)
    return pair if parts.low is None else builder.insert_value(pair, parts.low, 1)


def _result_type(*kinds: Any) -> VectorType | None:
    """The more precise vector type among the operands; None unless the others are numbers."""
    if not all(isinstance(kind, VectorType | types.Float | types.Integer) for kind in kinds):
        return None
    return next((each for each in (double_double, vector) if each in kinds), None)


def _addresses_a_vector(array: Any, index: Any) -> bool:
    depth = len(index) if isinstance(index, types.BaseTuple) else 1
    return (
        isinstance(array, types.Array)
        and array.dtype in _OF_DTYPE
        and array.layout == "C"
        and array.ndim == depth + 1
    )


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        parts = [(builder.extract_value(arguments[1], k), t) for k, t in enumerate(index_type)]
    else:
        parts = [(arguments[1], index_type)]
    array = context.make_array(array_type)(context, builder, arguments[0])
    offset = context.get_constant(types.intp, 0)
    for axis, (value, kind) in enumerate(parts):
        position = context.cast(builder, value, kind, types.intp)
        offset = builder.add(
            builder.mul(offset, builder.extract_value(array.shape, axis)), position
        )
    start = builder.gep(array.data, [builder.mul(offset, context.get_constant(types.intp, LANES))])
    return builder.bitcast(start, context.get_value_type(_OF_DTYPE[array_type.dtype]).as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(address, align=8, typ=context.get_value_type(signature.return_type))

    valid = _addresses_a_vector(array, index)
    return (_OF_DTYPE[array.dtype](array, index), emit) if valid else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = _parts(context, builder, value, arguments[2])
        stored = _joined(builder, parts, _OF_DTYPE[array.dtype])
        builder.store(stored, _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    valid = _addresses_a_vector(array, index) and isinstance(value, VectorType)
    return (types.none(array, index, value), emit) if valid else None


@intrinsic
def splat(_: Any, number: Any) -> Any:
    return vector(number), lambda *call: _joined(call[1], _operands(*call)[0], vector)


@intrinsic
def splat_like(_: Any, array: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = _parts(context, builder, number, arguments[1])
        return _joined(builder, parts, signature.return_type)

    return _OF_DTYPE[array.dtype](array, number), emit


@intrinsic
def sqrt(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        prototype = ir.FunctionType(_VECTOR, [_VECTOR])
        root = builder.module.declare_intrinsic(f"llvm.sqrt.v{LANES}f64", fnty=prototype)
        return builder.call(root, [_parts(context, builder, value, arguments[0]).high])

    return None if value == double_double else (vector(value), emit)


@intrinsic
def where_greater(_: Any, left: Any, right: Any, yes: Any, no: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, *choices = _operands(context, builder, signature, arguments)
        greater = builder.fcmp_ordered(
            ">", _joined(builder, a, vector), _joined(builder, b, vector)
        )
        high = builder.select(greater, *(each.high for each in choices))
        if signature.return_type == vector:
            return high
        low = builder.select(greater, *(each.low or _VECTOR(None) for each in choices))
        return _joined(builder, _HighLow(high, low), double_double)

    kind = double_double if double_double in (yes, no) else vector
    return kind(left, right, yes, no), emit


def _define(function: Any, instruction: str, typer: Callable[..., Any], *operands: Any) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = _operands(context, builder, signature, arguments)
        if signature.return_type == vector:
            return getattr(builder, instruction)(*(each.high for each in values), flags=_MAY_FUSE)
        result = getattr(_DoubleDouble(builder), instruction)(*values)
        return _joined(builder, result, double_double)

    type_callable(function)(lambda context: typer)
    for kinds in operands:
        lower_builtin(function, *kinds)(emit)


_PAIRS = ((VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType))
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_function, _instruction, lambda a, b: _result_type(a, b), *_PAIRS)
_define(operator.neg, "fneg", lambda a: _result_type(a), (VectorType,))
