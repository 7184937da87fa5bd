"""Runs every method that applies on many instances, and holds each to the others and to its promise."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from inspect import signature
from pathlib import Path
from typing import Unpack

from slotfit.base.account import counted
from slotfit.base.errors import InputError, show, suggest
from slotfit.base.option_names import option, option_place
from slotfit.files.atomic import check_target
from slotfit.files.read_options import calendar_files
from slotfit.files.text import source_name
from slotfit.harness.campaign import Callback, FilePath, run_campaign
from slotfit.harness.candidates.reading import Commands, Functions
from slotfit.harness.checks.baseline import Baseline, save_if_deserved
from slotfit.harness.execution.store import Store
from slotfit.harness.plan import Claims, Plan
from slotfit.harness.records import Finding
from slotfit.harness.report import Report
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import DEFAULT_COUNT, generate_cases
from slotfit.harness.suites.sources import ReadOptions, cases_in, expand
from slotfit.instance.instance import Instance
from slotfit.methods.options import DEFAULT_TIME_LIMIT
from slotfit.results.result import MethodName
from slotfit.timebase import types

Source = FilePath | Instance | Mapping[str, object]


def crosscheck(
    sources: Source | Iterable[Source] = (),
    *,
    generate: str | None = None,
    count: int | None = None,
    seed: int = 0,
    max_jobs: int | None = None,
    max_machines: int | None = None,
    max_length: int | None = None,
    methods: MethodName | Iterable[MethodName] | None = None,
    epsilon: types.Size | Iterable[types.Size] = "0.1",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    shortcuts: bool = True,
    backend: str = "highs",
    resolution: types.Length | None = None,
    candidate: Functions | None = None,
    candidate_command: Commands | None = None,
    plain_input: bool = False,
    claim: Claims | None = None,
    failures: FilePath | None = None,
    baseline: FilePath | None = None,
    save_baseline: FilePath | None = None,
    journal: FilePath | bool = False,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: Callback | None = None,
    **read_options: Unpack[ReadOptions],
) -> Report:
    """Run methods, and perhaps your own scheduler, and hold each to the others and to its promise.

    The exact methods prove each instance's optimum. Every schedule, bound and certificate is checked, and
    every makespan is held to its guarantee or claim. All sources are read before anything runs.

    Args:
        sources: An `Instance`, its dictionary, the path of a file, a folder or a suite, or a list of these.
        generate: A family of instances to check as well, such as "planted" or "all".
        count: The number of instances to generate. None means 100.
        seed: The seed of the generated instances, and of the random choices of methods and candidates.
        max_jobs: The most jobs in a generated instance. None means 10.
        max_machines: The most machines in a generated instance. None means 4.
        max_length: The scale of the generated job lengths. None means 30.
        methods: The built-in methods to run. None means all that apply.
        epsilon: One accuracy or several. `ptas` and `fptas` run with each.
        time_limit: The seconds allowed for each method on each instance. None means no limit.
        shortcuts: If false, `ptas` and `fptas` run only without their shortcuts.
        backend: The PuLP back end of `milp`.
        resolution: The step of a coarser grid on which the methods run, as in `solve`.
        candidate: Your scheduler, as a function or as "module:function". It takes an `Instance`, and returns
            `{job: machine}`, `{machine: [job, ...]}` or any schedule that `verify` takes. A list compares
            several schedulers, and a dictionary also names them.
        candidate_command: Your scheduler, as a program that reads an instance and prints a schedule in JSON.
            Give its command as text or as a list of words. Several programs are a list of such lists, or a
            dictionary by name.
        plain_input: If true, programs get repeats and working hours written out as single reservations, as
            functions do.
        claim: The ratio to the optimum that each candidate must keep. It is a number, or a formula in `m`
            machines and `n` jobs such as "4/3 - 1/(3m)". With no candidate it holds for the methods. A
            dictionary gives each candidate or method a claim of its own.
        failures: A folder in which to save the failing instances, after shrinking them. None saves nothing.
        baseline: A file of stored results. A result that is worse than the stored one fails.
        save_baseline: A file in which to store the results, unless the campaign fails or is interrupted.
        journal: A file that gets each result as it comes. True keeps one in the cache folder until the end.
        resume: If true, take up the results in the journal, and check only what is left.
        workers: The number of worker processes. 0 does the work in this process, and None starts one for
            each core.
        scheduler: The address of a Dask scheduler, whose workers then check the instances. This needs the
            extra `cluster`.
        callback: Called with the number of instances done, the number in all, and the number that failed.
        **read_options: Keywords of `read`, for the files among the sources. If there are no files,
            `machines` is the exact number of machines in a generated instance.

    Returns:
        The verdict, the findings and each method's figures. A fault in a method or a candidate is a finding,
            and raises no error. After Ctrl-C the report covers the instances that are done, and does not
            pass.

    Raises:
        InputError: An argument or a file cannot be used, or the journal has other settings.
        NotApplicableError: No method that was named applies to any instance.

    Examples:
        >>> report = crosscheck({"machines": 2, "jobs": [3, 3, 2, 2, 2]}, methods=["dp", "hybrid", "lpt"])
        >>> report.verdict, report.methods["lpt"].worst_ratio
        ('pass', Fraction(7, 6))
    """
    _require_known(read_options)
    plan = Plan.build(
        methods=methods,
        epsilon=epsilon,
        time_limit=time_limit,
        seed=seed,
        shortcuts=shortcuts,
        backend=backend,
        resolution=resolution,
        candidate=candidate,
        candidate_command=candidate_command,
        plain_input=plain_input,
        claim=claim,
    )
    stored = None if baseline is None else Baseline(Path(baseline), plan)
    own_files = [baseline, journal, failures, save_baseline if _is_baseline(save_baseline, plan) else None]
    store, paths = Store(), list[Path]()
    skipped: list[Path] = []
    for number, source in enumerate(expand(sources, read_options, own_files, skipped), 1):
        paths += [source] if isinstance(source, Path) else []
        for case in cases_in(source, number, read_options):
            store.add(case)
    # With no file to read, `machines` is for the family.
    machines = read_options.pop("machines", None) if generate and not paths else None
    if generate and read_options and not paths:
        place = option_place(min(read_options))
        raise InputError(f"{place}: this option is for reading files, and none is given; leave it out")
    sizes = {"max_jobs": max_jobs, "max_machines": max_machines, "max_length": max_length}
    _add_generated(store, generate, seed, count, sizes, machines, plain=bool(plan.candidates))
    if not store.size:
        remedy = f"give files or folders, or a family with {option('generate')}"
        raise InputError(f"there is nothing to check; {remedy}")
    if save_baseline is not None:
        check_target(Path(save_baseline), [*paths, *calendar_files(read_options)])
    report = run_campaign(
        store,
        plan,
        (list(map(str, paths)), generate, sizes, machines),
        baseline=stored,
        failures=failures,
        journal=journal,
        resume=resume,
        workers=workers,
        scheduler=scheduler,
        callback=callback,
    )
    if skipped:
        files = f"{counted(len(skipped), 'file')} went unchecked for the ending, such as"
        message = f"{files} {source_name(skipped[0])}; name the files to check, or move the others"
        report.findings.append(Finding("inconclusive", "skipped", "", message))
    if save_baseline is not None:
        report.findings += save_if_deserved(Path(save_baseline), report)
    return report


def _require_known(keywords: Iterable[str]) -> None:
    """Whatever `crosscheck` does not know goes to `read`, which would take the blame for a misspelling."""
    known = [*signature(crosscheck).parameters, *ReadOptions.__annotations__]
    for keyword in keywords:
        if keyword not in known:
            raise InputError(f"crosscheck: the keyword {show(keyword)} is unknown; {suggest(keyword, known)}")


def _is_baseline(path: FilePath | None, plan: Plan) -> bool:
    with suppress(InputError):
        return path is not None and os.path.isfile(path) and bool(Baseline(Path(path), plan))
    return False


def _add_generated(
    store: Store,
    family: str | None,
    seed: int,
    count: int | None,
    sizes: Mapping[str, int | None],
    machines: object,
    *,
    plain: bool,
) -> None:
    given = [name for name, value in sizes.items() if value is not None]
    if family is not None:
        size = Size.read(**sizes, machines=machines)
        count = DEFAULT_COUNT if count is None else count
        for case in generate_cases(family, count, seed, size, plain=plain):
            store.add(case)
    elif given or count is not None:
        place = option_place(min(given, default="count"))
        raise InputError(
            f"{place}: this option is for generated instances; name a family with {option('generate')}"
        )
