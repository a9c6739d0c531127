from railcap.cli.followup import print_followup
from railcap_contracts.followup import FollowUpReport
from railcap_contracts.results import Provenance
from railcap_contracts.rules import RuleSet
from tests.followup.records import daily, followed


def test_lateness_is_printed_as_positive_and_names_as_they_are(capsys):
    found = followed(daily("[red]1", "A> 7:00 -5, B 7:10 {}", [61, 61, 61, 125, 400]), late_from_s=300)
    origin = Provenance.model_construct(
        version="",
        parameters={"groups": ["[red]1"]},
        rules=RuleSet(name="uic", title="UIC"),
        railcap_version="1",
    )
    print_followup(FollowUpReport(**dict(found), provenance=origin))
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "[red]1 B 5 +1:01 +2:05" in lines
    assert "A departure 5 −0:05 −0:05" in lines
    assert "all A → B 5 10:00 +1:06" in lines
