"""`trace`: one trial, with its inputs and messages."""

from commgames.commands.run import Params
from commgames.core.parameters import Parameter
from commgames.core.textfiles import files_in
from commgames.measure.given import Given
from commgames.measure.instances import Source
from commgames.measure.planning import Names, plan
from commgames.measure.setup import Options
from commgames.measure.traces import make_trace
from commgames.processes.worker import Workers
from commgames.report.text.trace import PrintedTrace


def trace(
    game: Given,
    protocol: Given,
    *,
    trial: int = 0,
    distribution: str | None = None,
    via: Names = (),
    params: Params = None,
    instances: Source | None = None,
    seed: int = 0,
    timeout: float = 60,
    isolate: bool = False,
    exhaustive: bool = False,
    encoding: str | None = None,
) -> PrintedTrace:
    """Replay one trial of `run`, with its inputs and every message."""
    number = Parameter("trial", int, low=0, high=10**12).convert(trial)
    options = Options(seed=seed, timeout=timeout, isolate=isolate)
    with files_in(encoding):
        [setup] = plan(
            game,
            [protocol],
            distribution=distribution,
            via=via,
            params=params or {},
            instances=instances,
            exhaustive=exhaustive,
            timeout=options.timeout,
        ).setups
    with Workers() as workers:
        return PrintedTrace(**vars(make_trace(setup, options, number, workers)))
