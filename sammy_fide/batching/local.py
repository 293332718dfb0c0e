"""Run jobs on this machine's cores."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from sammy_fide.batching.job import Child, Job, Outcome, refusal_of


def run_locally(
    jobs: Sequence[Job], cores: int, before_writing: Callable[[Job], None]
) -> Generator[tuple[Job, Outcome], None, None]:
    """Each job with its outcome, as they end. One job a core; with fewer jobs than cores, they share them out."""
    slots = min(cores, len(jobs))
    waiting = deque(jobs)
    running: dict[Future[Outcome], tuple[Job, Child]] = {}
    with ThreadPoolExecutor(slots) as pool:
        try:
            while waiting or running:
                while waiting and len(running) < slots:
                    job = waiting.popleft()
                    if refusal := refusal_of(before_writing, job):
                        yield job, refusal
                        continue
                    child = Child(job, workers=cores // slots)
                    running[pool.submit(child.outcome)] = job, child
                # Without a time-out, Windows delivers no Ctrl-C.
                for ended in wait(running, 0.2, FIRST_COMPLETED).done:
                    yield running.pop(ended)[0], ended.result()
        finally:
            for _, child in running.values():
                child.stop()
