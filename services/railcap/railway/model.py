"""The compiled form of a study, which every analysis works from."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from railcap.railway.arrays import NONE
from railcap.railway.moves import Interlocking, compile_interlocking
from railcap.railway.network import Network, compile_network
from railcap.railway.occupations import Occupations, build_occupations
from railcap.railway.resources import Resources
from railcap.railway.stays import Stays, compile_stays
from railcap.railway.timetable import Timetable, compile_timetable
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class Railway:
    network: Network
    timetable: Timetable
    stays: Stays
    resources: Resources
    occupations: Occupations
    interlocking: Interlocking

    def holder(self, occupation: int) -> str:
        """The train or shunting move that an occupation belongs to."""
        if (shunt := int(self.occupations.shunt[occupation])) != NONE:
            return self.interlocking.shunt_names[shunt]
        return self.timetable.train_ids[int(self.timetable.train[self.occupations.call[occupation]])]


_compiled: WeakKeyDictionary[Study, Railway] = WeakKeyDictionary()


def compile_railway(study: Study) -> Railway:
    """Compile a checked study. The result is kept while the study is, so change a copy and not its frames."""
    if study.timetable.empty and not study.plan.empty:
        raise InputError("the study has a plan but no timetable; `railcap waiting` makes timetables from it")
    if study not in _compiled:
        network = compile_network(study)
        timetable = compile_timetable(study, network)
        stays = compile_stays(study, network, timetable)
        interlocking = compile_interlocking(study, network, timetable, stays)
        resources, occupations = build_occupations(network, timetable, stays, interlocking, study.settings)
        _compiled[study] = Railway(network, timetable, stays, resources, occupations, interlocking)
    return _compiled[study]
