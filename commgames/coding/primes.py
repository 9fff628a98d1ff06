"""An exact test of primality for numbers of up to 81 bits."""

_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)
# The least composite that passes Miller–Rabin with all of them (Sorenson and Webster 2017).
_FIRST_IMPOSTOR = 3_317_044_064_679_887_385_961_981


def is_prime(number: int) -> bool:
    if number >= _FIRST_IMPOSTOR:
        raise ValueError(f"{number} is too large for an exact test")
    if number < 2 or any(number % base == 0 for base in _BASES):
        return number in _BASES
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    return all(_passes(number, pow(base, number >> twos, number), twos) for base in _BASES)


def _passes(number: int, power: int, twos: int) -> bool:
    """Modulo a prime, repeated squaring can reach 1 only from 1 or from −1."""
    if power == 1:
        return True
    for _ in range(twos):
        if power == number - 1:
            return True
        power = power * power % number
    return False
