"""Arithmetic on LLVM's vectors of doubles, with sine, cosine, exp and log written out.

A call into the C library would take one number at a time. Every step here is one that IEEE 754
defines, in an order that does not depend on the processor, so all machines get the same bits.
"""

from collections.abc import Callable, Iterable
from math import factorial
from typing import Any

from llvmlite import ir
from numba.core import cgutils

DOUBLE = ir.DoubleType()
INDEX = ir.IntType(32)
WORD = ir.IntType(64)

# Taylor coefficients, highest power first.
_SIN = [(-1) ** (k // 2) / factorial(k) for k in range(17, 2, -2)]
_COS = [(-1) ** (k // 2) / factorial(k) for k in range(16, -1, -2)]
_EXP = [1 / factorial(k) for k in range(13, -1, -1)]
_TWICE_ATANH = [2 / k for k in range(21, 0, -2)]

# Each part is what the parts before it leave over.
_HALF_PI = (1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33)
_LN2 = (0.6931471805599453, 2.3190468138462996e-17)
_ROUNDER = 1.5 * 2**52  # adding it rounds to a whole number, which is left in the lowest bits
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


class Lanes:
    """Emits instructions on vectors of `size` doubles."""

    def __init__(self, builder: Any, size: int) -> None:
        self.builder = builder
        self.size = size
        self.kind, self.words = ir.VectorType(DOUBLE, size), ir.VectorType(WORD, size)

    def all(self, number: float) -> Any:
        return self.kind([float(number)] * self.size)

    def spread(self, scalar: Any) -> Any:
        return self.pick(
            self.builder.insert_element(self.all(0), scalar, INDEX(0)), [0] * self.size
        )

    def load(self, pointer: Any) -> Any:
        return self.builder.load(self.builder.bitcast(pointer, self.kind.as_pointer()), align=8)

    def store(self, x: Any, pointer: Any) -> None:
        self.builder.store(x, self.builder.bitcast(pointer, self.kind.as_pointer()), align=8)

    def pick(self, x: Any, places: Iterable[int], beyond: float = 0.0) -> Any:
        """The elements at some places. A place outside the vector holds `beyond`."""
        size = x.type.count
        mask = [place if 0 <= place < size else size for place in places]
        return self.builder.shuffle_vector(
            x, x.type([beyond] * size), ir.VectorType(INDEX, len(mask))(mask)
        )

    def join(self, parts: Iterable[Any]) -> Any:
        whole = self.all(0)
        start = 0
        for part in parts:
            moved = self.pick(part, range(-start, self.size - start))
            mask = [k + self.size * (k >= start) for k in range(self.size)]
            whole = self.builder.shuffle_vector(whole, moved, ir.VectorType(INDEX, self.size)(mask))
            start += part.type.count
        return whole

    def call(self, name: str, *arguments: Any) -> Any:
        signature = ir.FunctionType(self.kind, [self.kind] * len(arguments))
        full_name = f"llvm.{name}.v{self.size}f64"
        function = cgutils.get_or_insert_function(self.builder.module, signature, full_name)
        return self.builder.call(function, arguments)

    def fold(self, x: Any, combine: Callable[[Any, Any], Any], neutral: float) -> Any:
        """One number from all, by combining the two halves again and again."""
        while x.type.count > 1:
            half = 1 << (x.type.count - 1).bit_length() - 1
            x = combine(self.pick(x, range(half)), self.pick(x, range(half, 2 * half), neutral))
        return self.builder.extract_element(x, INDEX(0))

    def larger(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.fcmp_ordered(">", a, b), a, b)

    def compare(self, a: Any, sign: str, b: Any) -> Any:
        """A truth value is held as 1 or 0."""
        return self.builder.select(self.builder.fcmp_ordered(sign, a, b), self.all(1), self.all(0))

    def where(self, condition: Any, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.fcmp_ordered("!=", condition, self.all(0)), a, b)

    def sign(self, x: Any) -> Any:
        return self.builder.fsub(
            self.compare(x, ">", self.all(0)), self.compare(x, "<", self.all(0))
        )

    def cumsum(self, x: Any) -> Any:
        for level in range((self.size - 1).bit_length()):
            x = self.builder.fadd(x, self.pick(x, range(-(2**level), self.size - 2**level)))
        return x

    def sin(self, x: Any, quarter_turns: int = 0) -> Any:
        """Of x + quarter_turns * pi / 2, to two units in the last place for |x| < 1e12."""
        build = self.builder
        r, k = self._reduced(x, _HALF_PI)
        k = build.add(k, self._word(quarter_turns))
        square = build.fmul(r, r)
        sine = self.call("fma", build.fmul(r, square), self._polynomial(_SIN, square), r)
        is_even = build.icmp_unsigned("==", build.and_(k, self._word(1)), self._word(0))
        value = build.select(is_even, sine, self._polynomial(_COS, square))
        sign = build.shl(build.and_(k, self._word(2)), self._word(62))
        return build.bitcast(build.xor(build.bitcast(value, self.words), sign), self.kind)

    def exp(self, x: Any) -> Any:
        """To two units in the last place, for x < 709. Below -700 it stays at 1e-304."""
        build = self.builder
        r, k = self._reduced(self.larger(self.all(-700), x), _LN2)
        two_to_k = build.shl(build.add(k, self._word(1023)), self._word(52))
        return build.fmul(self._polynomial(_EXP, r), build.bitcast(two_to_k, self.kind))

    def log(self, x: Any) -> Any:
        """For normal x > 0, split as 2**k m with m between sqrt(1/2) and sqrt(2)."""
        build = self.builder
        bits = self.builder.bitcast(x, self.words)
        k = build.ashr(build.sub(bits, self._word(_SQRT_HALF_BITS)), self._word(52))
        m = build.bitcast(build.sub(bits, build.shl(k, self._word(52))), self.kind)
        s = build.fdiv(build.fsub(m, self.all(1)), build.fadd(m, self.all(1)))
        log_m = build.fmul(s, self._polynomial(_TWICE_ATANH, build.fmul(s, s)))
        return self.call("fma", build.sitofp(k, self.kind), self.all(_LN2[0]), log_m)

    def _reduced(self, x: Any, period: tuple[float, ...]) -> tuple[Any, Any]:
        """x - k * period for the nearest whole k, and words that end in the bits of k."""
        shifted = self.call("fma", x, self.all(1 / period[0]), self.all(_ROUNDER))
        k = self.builder.fsub(shifted, self.all(_ROUNDER))
        for part in period:
            x = self.call("fma", k, self.all(-part), x)
        return x, self.builder.bitcast(shifted, self.words)

    def _polynomial(self, coefficients: list[float], x: Any) -> Any:
        total = self.all(coefficients[0])
        for coefficient in coefficients[1:]:
            total = self.call("fma", total, x, self.all(coefficient))
        return total

    def _word(self, number: int) -> Any:
        return self.words([number] * self.size)
