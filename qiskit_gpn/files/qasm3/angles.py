"""OpenQASM 3's `angle` type: a fraction of a turn, on which arithmetic wraps around."""

import math

# Finer steps are lost in the rounding of floats.
_MOST_BITS = 48


class Angle(float):
    """Radians from 0 up to 2π. With a size of n bits, a multiple of 2π/2ⁿ."""

    size: int | None

    @classmethod
    def nearest(cls, radians: float, size: int | None) -> "Angle":
        radians %= math.tau
        if size is not None and size <= _MOST_BITS:
            radians = round(radians / math.tau * 2**size) % 2**size * math.tau / 2**size
        elif math.tau - radians < 1e-12:
            radians = 0.0  # A whole turn but for rounding, which `crz` would tell from 0.
        angle = cls(radians)
        angle.size = size if size is not None and size <= _MOST_BITS else None
        return angle

    def divided(self, divisor: int) -> "Angle":
        """A sized angle divides as the unsigned integer that its bits spell."""
        if self.size is None:
            return Angle.nearest(self / divisor, None)
        step = math.tau / 2**self.size
        return Angle.nearest(round(self / step) // divisor * step, self.size)


def angle_arithmetic(symbol: str, left: float, right: float) -> float | None:
    """The result if the language defines one for an angle, or else None."""
    sizes = [side.size for side in (left, right) if isinstance(side, Angle)]
    if not sizes:
        return None
    size = None if None in sizes else max(size or 0 for size in sizes)
    match symbol, left, right:
        case "+" | "-", _, _:
            left, right = Angle.nearest(left, size), Angle.nearest(right, size)
            return Angle.nearest(left + right if symbol == "+" else left - right, size)
        case ("*", Angle(), int()) | ("*", int(), Angle()):
            return Angle.nearest(left * right, size)
        case "<<", Angle(), int(bits):
            return Angle.nearest(math.ldexp(left, bits), size)
        case "/", Angle() as angle, int(divisor) if divisor > 0:
            return angle.divided(divisor)
        case "/", Angle(), Angle():
            return math.floor(left / right * (1 + 1e-15))  # 0.3/0.1 is just under 3.
    return None
