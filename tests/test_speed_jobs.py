"""The libraries in the speed benchmark do the same work, and the benchmark would notice if they did not."""

import pytest

from benchmarks.speed_jobs import photo_jobs
from vislab.samples import photo


@pytest.mark.parametrize("job", photo_jobs(photo("coins")[20:150, 10:140].copy()), ids=lambda job: job.name)
def test_results_agree(job):
    ours, *others = (call() for call in job.calls.values())
    wrong = ours | {"x": ours["x"] + 1} if isinstance(ours, dict) else ours + 1
    for theirs in others:
        job.agree(ours, theirs)
        with pytest.raises(AssertionError):
            job.agree(wrong, theirs)
