"""Syndrome decoding: finding the few non-zero entries of a long vector from a short summary.

Start with `bch` for strings of bits, or with `weighted_points` for vectors over any finite field.
Both decode in three steps:

    step                             for bits                        for any field
    1. summarise the vector          long_division                   (the sketch does it)
    2. find the locator polynomial   binary_locator                  weighted_points
    3. find its roots, the places    trace_roots or chien_search     roots

Step 2 is `berlekamp_massey` in both. The arithmetic is in `finite_field`, and for bits in
`binary_field` and its faster form for small fields, `log_tables`.
"""
