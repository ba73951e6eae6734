"""Reading and writing the runtime's arrays. No rule can name one, so nothing is checked."""

from typing import Any

import numpy as np
from llvmlite import ir

from mesa_predprey.agents.compiler.emitter import BYTE, DOUBLE, Emitter
from mesa_predprey.agents.compiler.values import BOOL, FLOAT, INT, NONE, WORD, Array, Path, Value
from mesa_predprey.agents.runtime.primitives import BRANCHES, CHUNK

_TYPES = {"f": FLOAT, "b": BOOL, "i": INT, "u": INT}
_INT32 = ir.IntType(32)


def load(code: Emitter, path: Path, index: Any) -> Value:
    item = code.load(pointer(code, path, index), code.program.region_of(path))
    kind = _TYPES[np.asarray(code.program.sample(path)).dtype.kind]
    return Value(kind, (code.builder.sext(item, WORD),))


def store(code: Emitter, path: Path, index: Any, value: Value) -> Value:
    sample = np.asarray(code.program.sample(path))
    word = code.as_float(code.real(value)).word if sample.dtype.kind == "f" else value.word
    item = code.builder.trunc(word, ir.IntType(8 * sample.itemsize))
    code.store(item, pointer(code, path, index), code.program.region_of(path))
    return Value(NONE)


def pointer(code: Emitter, path: Path, index: Any) -> Any:
    sample, builder = code.program.sample(path), code.builder
    item = ir.IntType(8 * sample.itemsize)
    start = builder.inttoptr(code.read_table(code.program.slot_at(path)), item.as_pointer())
    return builder.gep(start, [builder.mul(index, WORD(sample.strides[0] // sample.itemsize))])


def prefetch(code: Emitter, array: Value, index: Value) -> Value:
    address = pointer(code, _path_of(array), index.word)
    for_reading, keep_close, data_cache = _INT32(0), _INT32(3), _INT32(1)
    byte = code.builder.bitcast(address, BYTE.as_pointer())
    code.call_external("llvm.prefetch.p0", ir.VoidType(), byte, for_reading, keep_close, data_cache)
    return Value(NONE)


def count_close(
    code: Emitter,
    xs: Value,
    ys: Value,
    starts: Value,
    count: Value,
    centre: Value,
    way_round: Value,
    limit: Value,
) -> Value:
    """`primitives.count_close`, on a whole chunk at once."""
    builder, lanes, squares = code.builder, ir.VectorType(DOUBLE, CHUNK), []
    for array, start, middle in zip((xs, ys), starts.items, centre.items, strict=True):
        offset = builder.fsub(
            _load_vector(code, array, start, lanes)[0], _spread(code, code.real(middle), CHUNK)
        )
        gap = code.call_external(f"llvm.fabs.v{CHUNK}f64", lanes, offset)
        other_way = builder.fsub(_spread(code, code.real(way_round), CHUNK), gap)
        gap = builder.select(builder.fcmp_ordered("<", other_way, gap), other_way, gap)
        squares.append(builder.fmul(gap, gap))
    is_close = builder.fcmp_ordered(
        "<=", builder.fadd(*squares), _spread(code, code.real(limit), CHUNK)
    )
    is_wanted = builder.icmp_signed(
        "<", _lane_numbers(WORD, CHUNK), _spread(code, count.word, CHUNK)
    )
    bits = builder.bitcast(builder.and_(is_close, is_wanted), ir.IntType(CHUNK))
    return code.as_int(builder.ctpop(builder.zext(bits, WORD)))


def add_after(code: Emitter, nodes: Value, first: Value, branch: Value, change: Value) -> Value:
    """`primitives.add_after`, on all branches at once."""
    builder, lanes = code.builder, ir.VectorType(_INT32, BRANCHES)
    own, step = (_spread(code, builder.trunc(v.word, _INT32), BRANCHES) for v in (branch, change))
    old, address = _load_vector(code, nodes, first, lanes)
    is_after = builder.icmp_signed(">", _lane_numbers(_INT32, BRANCHES), own)
    builder.store(builder.select(is_after, builder.add(old, step), old), address, align=4)
    return Value(NONE)


def _load_vector(code: Emitter, array: Value, start: Value, lanes: Any) -> tuple[Any, Any]:
    address = code.builder.bitcast(pointer(code, _path_of(array), start.word), lanes.as_pointer())
    return code.builder.load(address, align=4), address


def _spread(code: Emitter, scalar: Any, count: int) -> Any:
    vector = code.builder.insert_element(ir.VectorType(scalar.type, count)(None), scalar, _INT32(0))
    return code.builder.shuffle_vector(vector, vector, ir.VectorType(_INT32, count)(None))


def _lane_numbers(kind: Any, count: int) -> Any:
    return ir.VectorType(kind, count)(list(range(count)))


def _path_of(array: Value) -> Path:
    assert isinstance(array.type, Array)
    return array.type.path


def random_bits(code: Emitter, stream: Value) -> Value:
    """`primitives.random_bits`, whose sums wrap around."""
    path, builder = _path_of(stream), code.builder
    places = [WORD(i * len(code.program.sample(path)) // 4) for i in range(4)]
    a, b, c, counter = (load(code, path, place).word for place in places)
    word = builder.add(builder.add(a, b), counter)
    rotated = builder.or_(builder.shl(c, WORD(24)), builder.lshr(c, WORD(40)))
    following = (
        builder.xor(b, builder.lshr(b, WORD(11))),
        builder.add(c, builder.shl(c, WORD(3))),
        builder.add(rotated, word),
        builder.add(counter, WORD(1)),
    )
    for place, value in zip(places, following, strict=True):
        store(code, path, place, code.as_int(value))
    return code.as_int(builder.lshr(word, WORD(1)))
