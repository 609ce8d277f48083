"""The limit on threads holds within its block, and only there."""

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from twinstrip.solvers.threads import one_thread


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_blocks_may_nest_and_fail_and_the_limit_is_still_given_back():
    with one_thread():
        if not threads():
            pytest.skip("This BLAS has no pool of threads to limit.")
    with threadpool_limits(2):
        before = threads()
        for _ in range(2):
            with pytest.raises(ZeroDivisionError), one_thread():
                with one_thread():
                    assert 1 in threads()
                assert 1 in threads()
                raise ZeroDivisionError
            assert threads() == before
