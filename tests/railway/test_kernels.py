import subprocess
import sys

HEADER = "from railcap.railway.kernels import kernel\n"


def test_a_cached_kernel_is_renewed_when_one_that_it_calls_changes(tmp_path):
    (tmp_path / "outer.py").write_text(
        f"{HEADER}from inner import inner\n@kernel\ndef outer(): return inner()"
    )

    def answer_and_cache_hits(value):
        if value:
            (tmp_path / "inner.py").write_text(f"{HEADER}@kernel\ndef inner(): return {value}")
        script = "from outer import outer; print(outer(), len(outer.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", script], cwd=tmp_path, text=True).split()

    assert [answer_and_cache_hits(value) for value in (1, None, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
