"""Calling a plugin so that a faulty one is named and harms no other."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import pluggy

from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.errors import PluginError
from railcap_contracts.faults import InputError
from railcap_contracts.rules import KnockOn, Load, PointFacts, RuleSet, Traffic, TrainFacts


@dataclass(frozen=True)
class Plugin:
    name: str
    impls: dict[str, pluggy.HookImpl]

    def ask(self, hook: str, returns: type, **arguments: object) -> Any:
        """The plugin's answer, or None if it has none or lacks the hook."""
        if (impl := self.impls.get(hook)) is None:
            return None
        try:
            answer = impl.function(*(arguments[name] for name in impl.argnames))
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise self.blame(f"raised {type(error).__name__} in {hook}: {error}") from error
        if answer is not None and not isinstance(answer, returns):
            raise self.blame(f"returned {answer!r:.60} from {hook}, not a {returns.__name__}")
        return answer

    def blame(self, fault: str) -> PluginError:
        return PluginError(f"plugin {self.name} {fault}")


@dataclass(frozen=True)
class PluginRules:
    rule_set: RuleSet
    own: Plugin
    base: Plugin

    def cuts_at(self, point: PointFacts) -> bool:
        answer = self.own.ask("railcap_cuts_at", bool, point=point)
        return bool(self.base.ask("railcap_cuts_at", bool, point=point) if answer is None else answer)

    def knock_on(self, traffic: Traffic) -> KnockOn:
        answer: KnockOn | None = self.own.ask("railcap_knock_on", KnockOn, traffic=traffic)
        if answer is None:
            raise self.own.blame("sets knock_on, but gives no answer from railcap_knock_on")
        return answer

    def level(self, load: Load) -> str:
        level: str | None = self.own.ask("railcap_level", str, load=load)
        if level is None:
            level = self.base.ask("railcap_level", str, load=load)
        if level is None or level not in self.rule_set.levels:
            levels = ", ".join(self.rule_set.levels)
            raise self.own.blame(f"leads to the level {level!r:.60}, which is not one of its own: {levels}")
        return level

    def on_time_s(self, train: TrainFacts) -> int:
        limit_s = self.own.ask("railcap_on_time_s", Integral, train=train)
        if limit_s is None:
            limit_s = self.base.ask("railcap_on_time_s", Integral, train=train)
        if limit_s is None or isinstance(limit_s, bool) or limit_s < 0:
            raise self.own.blame(f"leads to the on-time limit {limit_s!r}, which is not seconds from 0 up")
        return int(limit_s)


@dataclass(frozen=True)
class PluginDispatcher:
    rule: DispatchRule
    own: Plugin

    def rank(self, train: TrainFacts, delay_s: int) -> float:
        if "railcap_rank" not in self.own.impls:
            return 0.0
        rank = self.own.ask("railcap_rank", Real, train=train, delay_s=delay_s)
        if rank is None or not math.isfinite(rank):
            raise self.own.blame(f"gives train {train.id} the rank {rank!r}, which is not a finite number")
        return float(rank)
