import pytest

from railcap_contracts.faults import InputError


async def test_an_unreadable_cell_does_not_hide_the_other_faults(network, tmp_path):
    (tmp_path / "points.csv").write_text("id\nA\nB\n")
    (tmp_path / "links.csv").write_text("from,to,length_km\nA,B,-1\n")
    (tmp_path / "timetable.csv").write_text("train,point,arrival,departure\n1,A,,soon\n1,Q,7:10,\n")
    async with network.host(), network.client() as client:
        with pytest.raises(InputError) as refusal:
            await client.store(tmp_path)
    assert {(fault.file.split("/")[-1], fault.row, fault.column) for fault in refusal.value.faults} == {
        ("timetable.csv", 2, "departure"),
        ("timetable.csv", 3, "point"),
        ("links.csv", 2, "length_km"),
    }
