"""Matches many blows, here or on a Dask cluster. Wherever a blow is matched, its result is the same."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from analysis.driving.blow_record import BlowRecord
from analysis.driving.blow_result import BlowSetup
from analysis.driving.match_result import Match
from analysis.driving.trigger import Capture
from daq.processing.match_cache import MatchCache, method_digest
from drivers.errors import InputError

_CHUNK = 8  # blows in one task
_WORTH_PROCESSES = 64  # blows; each process takes a second to start
_CONNECT = 10  # s

_Task = list[tuple[BlowSetup, Capture]]


def match_all(
    blows: Iterable[BlowRecord],
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    """Leaves each blow's match with its signals."""
    cache, waiting = MatchCache(), []
    for blow in {(blow.waveform, blow.setup): blow for blow in blows}.values():
        if blow.awaits_match and (known := cache.match(blow)):
            blow.keep_match(known)
        elif blow.awaits_match:
            waiting.append(blow)
    chunks = [waiting[at : at + _CHUNK] for at in range(0, len(waiting), _CHUNK)]
    tasks = ([(blow.setup, blow.waveform.capture()) for blow in chunk] for chunk in chunks)
    if scheduler:
        results = _on_cluster(tasks, scheduler)
    else:
        results = _on_every_core(tasks) if len(waiting) >= _WORTH_PROCESSES else map(_match, tasks)
    for done, (blow, match) in enumerate(zip(waiting, chain.from_iterable(results), strict=True), 1):
        blow.keep_match(match)
        cache.put(blow, match)
        if progress:
            progress(done, len(waiting))


def _match(task: _Task) -> Sequence[Match]:
    from analysis.driving.matching.fit import (
        match_blow,  # which a rig, and a cache that has them all, do without
    )

    return [match_blow(setup, capture) for setup, capture in task]


def _on_every_core(tasks: Iterator[_Task]) -> Iterator[Sequence[Match]]:
    import joblib  # its workers, unlike multiprocessing's, do not run the caller's script again

    from analysis.driving.matching.fit import warm_up

    warm_up()  # once, so that the workers find the compiled code on disk
    yield from joblib.Parallel(n_jobs=-1, return_as="generator", max_nbytes=None)(
        map(joblib.delayed(_match), tasks)
    )


def _on_cluster(tasks: Iterator[_Task], scheduler: str) -> Iterator[Sequence[Match]]:
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask: in the project\'s folder, run pip install ".[cluster]"'
        ) from error
    try:
        client: Any = distributed.Client(scheduler, timeout=_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler}. Check the address, as in tcp://host:8786"
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT)
            same = all(digest == method_digest() for digest in client.run(_digest).values())
        except TimeoutError as error:
            raise InputError(f"the Dask scheduler at {scheduler} has no workers") from error
        except ImportError:
            same = False
        if not same:
            raise InputError(f"every worker of {scheduler} needs this same version of Pilewatch")
        # A few tasks a thread are in flight, so that a whole archive is never in memory.
        running: deque[Any] = deque()
        ahead = 3 * sum(client.nthreads().values())
        for task in tasks:
            running.append(client.submit(_match, task, pure=False))
            if len(running) >= ahead:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _digest() -> bytes:
    return method_digest()
