from sammy_fide import Result, Sample
from sammy_fide.gateway.wire import encode_summary


def test_counts_beyond_a_long_keep_their_difference():
    result = Result(Sample.from_configurations(["A"], [{"A": True}]), 1, None, 2**70, 2**70 - 5, 0.0, (), strength=6)
    assert encode_summary(result).split()[:5] == ["done", "1", "1", str(2**63 - 1), str(2**63 - 6)]
