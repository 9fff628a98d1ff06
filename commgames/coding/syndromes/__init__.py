"""Syndrome decoding: finding the few non-zero entries of a long vector from a short summary.

Start with `bch` for strings of bits, or with `weighted_points` for vectors over any finite field.
Both decode in three steps:

    step                                 for bits                for any field
    1. take the power sums               bch                     (the sketch keeps them)
    2. find the locator polynomial       berlekamp_massey        berlekamp_massey
    3. find its roots, the positions     chien_search            roots

The arithmetic is in `binary_field` and `finite_field`.
"""
