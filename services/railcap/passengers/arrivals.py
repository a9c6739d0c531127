"""The trains' own arrivals at their stops: train punctuality, and model 0 (Landex 8.2.1)."""

from dataclasses import dataclass

import numpy as np

from railcap.passengers.outcomes import Outcomes
from railcap.passengers.routing import Realized
from railcap.railway.arrays import NONE, Flags, Floats, Ints, opens_run
from railcap_contracts.passenger_figures import PassengerTally


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Every planned arrival at which passengers may alight."""

    call: Ints
    train: Ints
    station: Ints
    planned_s: Ints
    delay_s: Floats
    """NaN where the train did not stop."""
    on_time_s: Ints
    whole: Flags
    """Per planned train: no part of it was cancelled."""

    @property
    def made(self) -> Flags:
        return ~np.isnan(self.delay_s)

    @property
    def on_time(self) -> Flags:
        return self.delay_s <= self.on_time_s

    @property
    def last(self) -> Ints:
        """Each train's last arrival, of those that it made."""
        made = np.flatnonzero(self.made)[::-1]
        return made[opens_run(self.train[made])]

    def tally(self) -> PassengerTally:
        trains, last = np.unique(self.train), self.last
        return PassengerTally(
            days=1,
            trains=len(trains),
            trains_run=len(last),
            trains_whole=int(self.whole[trains].sum()),
            trains_on_time=int(self.on_time[last].sum()),
            train_delay_s=int(self.delay_s[last].sum()),
            stops=int(self.made.sum()),
            stops_on_time=int(self.on_time.sum()),
        )

    def weighted(self, passengers: Floats, cost_per_s: float) -> Outcomes:
        """Model 0: the passengers at each arrival are as late as the train, or stranded if it never came."""
        nothing = np.full(len(self.call), NONE)
        return Outcomes(
            passengers=passengers,
            planned_s=np.zeros(len(self.call)),
            delay_s=self.delay_s,
            on_time_s=self.on_time_s,
            cost_per_s=np.full(len(self.call), cost_per_s),
            time_s=self.planned_s.astype(float),
            destination=self.station,
            last_train=self.train,
            blamed_train=np.where(self.delay_s <= 0, NONE, self.train),
            cell=nothing,
            missed_from=nothing,
            missed_to=nothing,
        )


def arrivals_of(day: Realized, on_time_s: Ints) -> Arrivals:
    """`on_time_s` is per planned train."""
    planned, real = day.planned, day.timetable
    call = np.flatnonzero(planned.alighting & ~opens_run(planned.train))
    made = day.call_of[call]
    # A train that starts short does not arrive where it starts.
    stopped = day.ran[made] & real.alighting[made] & real.onward[made - 1]
    lost = np.bincount(planned.train, ~day.ran[day.call_of], len(planned.train_ids))
    return Arrivals(
        call=call,
        train=planned.train[call],
        station=planned.station[call],
        planned_s=planned.arrival_s[call],
        delay_s=np.where(stopped, real.arrival_s[made] - planned.arrival_s[call], np.nan),
        on_time_s=on_time_s[planned.train[call]],
        whole=lost == 0,
    )
