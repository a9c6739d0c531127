"""From a feed's reports to what is known of each train: merged, matched to a study, and made whole."""

from railcap.railway.matching.matching import Matching, match_reports
from railcap.railway.matching.merging import merge_reports
from railcap.railway.matching.runs import whole_runs
from railcap_contracts.feeds import joined

__all__ = ["Matching", "joined", "match_reports", "merge_reports", "whole_runs"]
