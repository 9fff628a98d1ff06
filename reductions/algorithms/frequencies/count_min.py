from reductions.algorithms.frequencies.counter_table import CounterTable


class CountMin(CounterTable):
    """Adds each weight to one bucket of each row, and answers with the item's least bucket.

    No count is negative, so a bucket never holds too little, and one good row is enough. A row
    holds over ε·‖x‖₁ too much with probability at most 1/(ε·columns).

    The table is the smallest that keeps epsilon and delta. With `rows` and `columns` instead, the
    attributes `epsilon` and `delta` say what that size keeps; to claim more is refused.
    """

    source = "Cormode and Muthukrishnan 2005"
    model = "strict-turnstile"
    one_sided = True
    _by_median = False
