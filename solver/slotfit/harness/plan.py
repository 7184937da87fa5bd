"""What a cross-check runs on each instance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from slotfit.base.errors import InputError, show, suggest
from slotfit.base.option_names import options_are_flags
from slotfit.exact.mssp import find_backend
from slotfit.harness.candidates.candidate import CANDIDATE, Candidate, split_title
from slotfit.harness.candidates.reading import Commands, Functions, read_candidates
from slotfit.harness.candidates.running import load_candidate
from slotfit.harness.claim import Claim
from slotfit.harness.records import Variant
from slotfit.instance.instance import Instance
from slotfit.methods.options import DEFAULT_TIME_LIMIT, read_ratio, read_time_limit, read_whole
from slotfit.methods.registry import METHODS, find_method
from slotfit.model.run import Settings
from slotfit.timebase.types import Length, Size

PROVER = "hybrid"  # the method that is expected to find each optimum
# Shortcuts settle most small instances before a scheme starts, so up to this many jobs each scheme also
# runs without them. On more it could take exponential time.
BARE_SCHEME_JOBS = 12
# A method keeps its deadline if it returns within so many times the limit, and so many seconds more.
OVERRUN_FACTOR, OVERRUN_SECONDS = 1.1, 1

Claims = Size | Mapping[str, Size] | list[str]


@dataclass(frozen=True)
class Plan:
    """The options that decide an instance's record."""

    methods: tuple[str, ...]
    named: bool  # the user asked for these methods, so each is expected to answer
    epsilons: tuple[Fraction, ...]
    time_limit: float
    seed: int
    shortcuts: bool
    backend: str
    resolution: Length | None
    candidates: tuple[Candidate, ...]
    claims: Mapping[str, Claim]  # by the name of a candidate or a method; "" is for all that have none
    adds_bare_schemes: bool = True
    threads: int = 1
    as_flags: bool = False  # how messages name options, which a worker process cannot know otherwise

    @classmethod
    def build(
        cls,
        *,
        methods: str | Iterable[str] | None = None,
        epsilon: Size | Iterable[Size] = Settings.epsilon,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
        seed: int = 0,
        shortcuts: bool = True,
        backend: str = Settings.backend,
        resolution: Length | None = None,
        candidate: Functions | None = None,
        candidate_command: Commands | None = None,
        plain_input: bool = False,
        claim: Claims | None = None,
    ) -> "Plan":
        names = list(METHODS) if methods is None else [find_method(name).name for name in _several(methods)]
        epsilons = sorted({read_ratio(value, "epsilon") for value in _several(epsilon)})
        if not names or not epsilons:
            raise InputError(f"{'epsilon' if names else 'methods'}: the list is empty; give at least one")
        find_backend(backend)
        chosen = read_candidates(candidate, candidate_command, plain_input)
        claims = _read_claims(claim, [one.title for one in chosen if one.title] + names)
        if "" in claims and not chosen and methods is None:
            raise InputError("claim: there is no candidate to hold to it; give one, or name a method")
        return cls(
            methods=tuple(dict.fromkeys(names)),
            named=methods is not None,
            epsilons=tuple(epsilons),
            time_limit=read_time_limit(time_limit),
            seed=read_whole(seed, "seed", 0),
            shortcuts=shortcuts,
            backend=backend,
            resolution=resolution,
            candidates=chosen,
            claims=claims,
            as_flags=options_are_flags(),
        )

    @cached_property
    def variants(self) -> tuple[Variant, ...]:
        variants = []
        for method in map(METHODS.__getitem__, self.methods):
            if "epsilon" not in method.options:
                variants.append(Variant(method.name, method.promise))
                continue
            for shortcuts in (True, False) if self.shortcuts else (False,):
                variants += [Variant(method.name, method.promise, e, shortcuts) for e in self.epsilons]
        for one in self.candidates:
            promise = "claimed" if one.title in self.claims or self.claim else "no claim"
            variants += [Variant(CANDIDATE, promise, name=one.label, run=run + 1) for run in range(one.runs)]
        return tuple(variants)

    @property
    def claim(self) -> Claim | None:
        return self.claims.get("")

    def claimed(self, variant: Variant, instance: Instance) -> Fraction | None:
        """A claim without a name is for the candidates or, if there are none, for the methods."""
        if variant.method == CANDIDATE:
            claim = self.claims.get(self.candidate(variant.label).title, self.claim)
        elif any(one.title == variant.method for one in self.candidates):
            claim = None
        else:
            claim = self.claims.get(variant.method, None if self.candidates else self.claim)
        return None if claim is None else claim.on(instance)

    def candidate(self, label: str) -> Candidate:
        return next(candidate for candidate in self.candidates if candidate.label == label)

    def loaded(self) -> "Plan":
        """The plan with the fingerprint of each candidate's code. One that cannot start is refused."""
        return replace(
            self, candidates=tuple(one if one.code else load_candidate(one) for one in self.candidates)
        )

    @cached_property
    def code(self) -> dict[str, str]:
        return {candidate.label: candidate.code for candidate in self.candidates}

    def require_claims_on(self, instance: Instance) -> None:
        """Refuse a claim that is no ratio at the instance's size."""
        for claim in self.claims.values():
            claim.on(instance)

    @cached_property
    def unnamed_references(self) -> tuple[Variant, ...]:
        """The exact methods that run only as second opinions, and so need not finish."""
        names = (
            [] if self.named else [name for name in self.methods if METHODS[name].exact and name != PROVER]
        )
        return tuple(variant for variant in self.variants if variant.method in names)

    def applies(self, variant: Variant, instance: Instance) -> bool:
        if variant.method == CANDIDATE:
            return True
        is_small = self.adds_bare_schemes and len(instance._discrete.problem.lengths) <= BARE_SCHEME_JOBS
        is_wanted = variant.shortcuts or not self.shortcuts or is_small
        return is_wanted and METHODS[variant.method].obstacle(instance._discrete.problem) is None

    @property
    def allowance(self) -> float:
        """The seconds within which a method that keeps its deadline returns."""
        return OVERRUN_FACTOR * self.time_limit + OVERRUN_SECONDS


def _read_claims(given: Claims | None, names: list[str]) -> dict[str, Claim]:
    listed = given if isinstance(given, list) else [] if given is None else [given]
    claims: dict[str, Claim] = {}
    for name, value in given.items() if isinstance(given, Mapping) else map(split_title, listed):
        if name and name not in names:
            raise InputError(f"claim: no candidate or method is called {show(name)}; {suggest(name, names)}")
        if name in claims:
            raise InputError("claim: two are given for the same candidates; write NAME=RATIO for each")
        claims[name] = Claim.read(value, "claim")
    return claims


def _several(values: Any) -> list[Any]:
    """One value, several, or text with commas between them."""
    if isinstance(values, str):
        return [word.strip() for word in values.split(",") if word.strip()]
    return [one for value in values for one in _several(value)] if isinstance(values, Iterable) else [values]
