"""exp, expm1, log and log1p on whole vector registers, as LLVM assembly.

LLVM would otherwise call the C library once per element, which costs ten times the rest of a
likelihood. Each is a range reduction and a Taylor polynomial, within 4 ulps of the C library.
"""

import math
import struct

LANES = 32  # several registers at a time, to hide the latency of the long dependency chains
NARROW = 8  # for long expressions at few points, which then compile several times as fast
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits

Value = str | float


def _bits(number: float) -> int:
    return struct.unpack("<q", struct.pack("<d", number))[0]


class Assembler:
    """Collects instructions on vectors; each method returns the name of its result."""

    def __init__(self, lanes: int = LANES) -> None:
        self.lanes, self.vector = lanes, f"<{lanes} x double>"
        self._integers, self._flags = f"<{lanes} x i64>", f"<{lanes} x i1>"
        self.lines: list[str] = []

    def emit(self, instruction: str) -> str:
        name = f"%v{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    @staticmethod
    def operand(value: Value) -> str:
        return value if isinstance(value, str) else f"splat (double 0x{_bits(value) & (2**64 - 1):016X})"

    def binary(self, op: str, a: Value, b: Value) -> str:
        return self.emit(f"{op} {self.vector} {self.operand(a)}, {self.operand(b)}")

    def call(self, function: str, *args: Value) -> str:
        return self.emit(
            f"call {self.vector} {function}({', '.join(f'{self.vector} {self.operand(a)}' for a in args)})"
        )

    def fused(self, a: Value, b: Value, c: Value) -> str:
        return self.call(f"@llvm.fmuladd.v{self.lanes}f64", a, b, c)

    def choose(self, test: str, a: Value, b: Value, then: Value, otherwise: Value) -> str:
        flags = self.binary(f"fcmp {test}", a, b)
        return self.emit(
            f"select {self._flags} {flags}, {self.vector} {self.operand(then)}, "
            f"{self.vector} {self.operand(otherwise)}"
        )

    def integer(self, op: str, a: str, b: str | int) -> str:
        return self.emit(f"{op} {self._integers} {a}, {b if isinstance(b, str) else f'splat (i64 {b})'}")

    def to_bits(self, a: str) -> str:
        return self.emit(f"bitcast {self.vector} {a} to {self._integers}")

    def from_bits(self, a: str) -> str:
        return self.emit(f"bitcast {self._integers} {a} to {self.vector}")

    def polynomial(self, x: str, coefficients: list[float]) -> Value:
        total: Value = coefficients[-1]
        for coefficient in reversed(coefficients[:-1]):
            total = self.fused(total, x, coefficient)
        return total


def _reduce(code: Assembler, lowest: float) -> tuple[str, str]:
    """Write the argument as k log 2 + r; give k and e^r - 1."""
    x = code.choose("olt", "%x", lowest, lowest, "%x")
    x = code.choose("ogt", x, 710.0, 710.0, x)
    rounded = code.fused(x, 1 / math.log(2), _ROUNDER)
    k = code.binary("fsub", rounded, _ROUNDER)
    r = code.fused(k, -_LN2_LOW, code.fused(k, -_LN2_HIGH, x))
    series = code.polynomial(r, [1 / math.factorial(i) for i in range(2, 14)])
    exponent = code.integer("sub", code.to_bits(rounded), _bits(_ROUNDER))
    return exponent, code.fused(code.binary("fmul", r, r), series, r)


def _two_to(code: Assembler, exponent: str) -> str:
    return code.from_bits(code.integer("shl", code.integer("add", exponent, 1023), 52))


def _exp(code: Assembler) -> str:
    k, fraction = _reduce(code, -746.0)
    half = code.integer("ashr", k, 1)  # two factors, so that subnormal results come out right
    first = _two_to(code, half)
    return code.binary(
        "fmul", code.fused(first, fraction, first), _two_to(code, code.integer("sub", k, half))
    )


def _expm1(code: Assembler) -> str:
    k, fraction = _reduce(code, -40.0)
    half = _two_to(code, code.integer("sub", k, 1))
    return code.binary("fmul", code.fused(half, fraction, code.binary("fsub", half, 0.5)), 2.0)


def _log_of(code: Assembler, x: str, correction: Value) -> str:
    """Write x as 2^k m with m near 1, and sum the series of log m = 2 atanh((m-1)/(m+1))."""
    smallest = 2.0**-1022
    bits = code.to_bits(code.choose("olt", x, smallest, code.binary("fmul", x, 2.0**54), x))
    exponent = code.integer("ashr", code.integer("sub", bits, _bits(math.sqrt(0.5))), 52)
    m = code.from_bits(code.integer("sub", bits, code.integer("shl", exponent, 52)))
    k = code.from_bits(code.integer("add", exponent, _bits(_ROUNDER)))
    k = code.binary("fsub", k, code.choose("olt", x, smallest, _ROUNDER + 54, _ROUNDER))
    s = code.binary("fdiv", code.binary("fsub", m, 1.0), code.binary("fadd", m, 1.0))
    series = code.polynomial(code.binary("fmul", s, s), [2 / (2 * i + 1) for i in range(11)])
    result = code.fused(k, math.log(2), code.fused(s, series, correction))
    result = code.choose("olt", x, math.inf, result, x)
    return code.choose("ole", x, 0.0, code.choose("oeq", x, 0.0, -math.inf, math.nan), result)


def _log1p(code: Assembler) -> str:
    total = code.binary("fadd", "%x", 1.0)
    lost = code.binary("fsub", "%x", code.binary("fsub", total, 1.0))
    return _log_of(code, total, code.binary("fdiv", lost, total))


FUNCTIONS = {"exp": _exp, "expm1": _expm1, "log": lambda code: _log_of(code, "%x", 0.0), "log1p": _log1p}


def definition(name: str, lanes: int) -> str:
    """A module that defines one function for this width, as @exp_v8."""
    code = Assembler(lanes)
    result, vector = FUNCTIONS[name](code), code.vector
    return "\n".join(
        [
            f"declare {vector} @llvm.fmuladd.v{lanes}f64({vector}, {vector}, {vector})",
            f"define {vector} @{name}_v{lanes}({vector} %x) {{",
            *code.lines,
            f"ret {vector} {result}",
            "}",
        ]
    )
