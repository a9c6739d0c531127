"""Short ways to get a study's full statement, and a history of several."""

from railcap.compressor.overlap import state_overlap
from railcap.registry.reading import prepare_study
from railcap.runtime.plugins import load_plugins
from railcap.sources import gather_sources
from railcap.utilization.cuts import dropped_sections
from railcap.utilization.history import Year, trace_history
from railcap.utilization.statement import state_utilization
from railcap_contracts.study import ReadOptions
from tests.compressor.figures import capacity, rules_of, window_of


def read_sources(named, date=None):
    options = ReadOptions(date=date)
    return prepare_study([load_plugins().read_study(source, options) for source in gather_sources(named)])


def utilization(study, window="7:00-8:00", rules="uic"):
    return state_utilization(study, capacity(study, window, rules), rules_of(rules))


def balance(study, ends, window="7:00-8:00"):
    (row,) = (row for row in utilization(study, window).sections if f"{row.from_} {row.to}" == ends)
    return row


def history(studies, window="7:00-8:00", rules="uic"):
    """Of studies by the name of their year."""
    years = []
    for label, study in studies.items():
        statement, overlap = utilization(study, window, rules), None
        if years and (dropped := dropped_sections(years[-1].statement, statement)):
            again = state_overlap(study, dropped, rules_of(rules), window_of(window))
            overlap = state_utilization(study, again, rules_of(rules))
        years.append(Year(label, statement, overlap))
    return trace_history(years)
