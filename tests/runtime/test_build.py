from railcap.runtime.build import source_hash


def test_a_change_of_the_source_is_another_build_wherever_it_is_installed(tmp_path):
    for name, source in (("here", "x = 1"), ("there", "x = 1"), ("changed", "x = 2")):
        (tmp_path / name / "inner").mkdir(parents=True)
        (tmp_path / name / "inner" / "module.py").write_text(source)
    here, there, changed = (source_hash([tmp_path / name]) for name in ("here", "there", "changed"))
    assert here == there != changed
