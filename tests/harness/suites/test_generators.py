import json
from hashlib import sha256
from pathlib import Path

import pytest

from slotfit import crosscheck, solve
from slotfit.harness.suites.cases import read_suite
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import FAMILIES, generate_cases
from tests.exhaustive import optimum

CORPUS = Path(__file__).parents[3] / "data" / "corpus.jsonl"
UNKNOWN_OPTIMUM = [
    "random",
    "no-reservations",
    "shifts",
    "zeros",
    "decimals",
    "repeats",
    "touching",
    "equal-jobs",
    "tight-windows",
    "lumpy",
    "digits",
    "pauses",
    "groups",
    "fixed",
]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    "size", [Size(7, 3, 30), Size(4, 9, 1), Size(6, 3, 10**30), Size(6, 5, 30, all_machines=True)]
)
def test_a_family_keeps_its_size_and_any_optimum_that_it_states_is_true(family, size):
    for case in generate_cases(family, 12, 1, size):
        data = case.instance.to_dict()
        assert (family != "no-jobs") <= len(data["jobs"]) <= size.max_jobs
        assert data["machines"] <= size.max_machines
        assert data["machines"] == size.max_machines or not size.all_machines
        assert case.lower == case.upper == (None if family in UNKNOWN_OPTIMUM else optimum(data))


def test_the_least_sizes_work():
    for family, kind in FAMILIES.items():
        for case in generate_cases(family, 20, 0, Size(kind.least_jobs, kind.least_machines, 1)):
            assert len(case.instance.jobs) <= kind.least_jobs
            assert len(case.instance.machines) <= kind.least_machines


def test_lpt_misses_every_trap():
    for case in generate_cases("lpt-traps", 40, 0, Size(20, 6)):
        assert solve(case.instance, "lpt").makespan > case.upper


def test_the_seed_decides_and_a_longer_suite_begins_with_the_shorter(cli):
    short, long, other = (
        cli("generate", "mixed", "--count", count, "--seed", seed).out
        for count, seed in [(9, 1), (20, 1), (9, 2)]
    )
    assert long.startswith(short)
    assert [json.loads(line)["instance"] for line in other.splitlines()] != [
        json.loads(line)["instance"] for line in short.splitlines()
    ]


def test_mixed_gives_what_the_first_release_gave(cli):
    assert (
        sha256(cli("generate", "mixed", "--count", 300).out.encode())
        .hexdigest()
        .startswith("3eddc9be1ce75ec7")
    )


def test_all_takes_each_family_of_the_first_release_in_turn():
    families = [name for name in FAMILIES if name != "no-reservations"]
    names = [case.name.rsplit("-", 2)[0] for case in generate_cases("all", 2 * len(families), 0, Size())]
    assert names == 2 * families


def test_both_commands_generate_an_exact_number_of_machines(cli):
    lines = cli("generate", "all", "--count", 40, "--machines", 3).out.splitlines()
    assert {json.loads(line)["instance"]["machines"] for line in lines} == {3}
    options = "--generate all --count 40 --machines 3 --methods lpt --workers 0 --format json"
    assert {record["machines"] for record in cli("crosscheck", *options.split()).json()["instances"]} == {3}


def test_a_suite_a_folder_and_a_file_hold_the_same_instances(cli):
    for target in ("s.jsonl", "folder"):
        assert cli("generate", "planted", "--count", 3, "-o", target).status == 0
    assert cli("generate", "planted", "-o", "one.json").status == 0
    digests = [
        [record.digest for record in crosscheck(source, methods="lpt", workers=0).records()]
        for source in ("s.jsonl", "folder", "one.json")
    ]
    assert digests[0] == digests[1] == [*digests[2], *digests[0][1:]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["shift"], "did you mean 'shifts'"),
        (["three-partition", "--max-jobs", 3], "at least 4 jobs"),
        (["random", "--machines", 2, "--max-machines", 3], "one of the two"),
        (["random", "--machines", 0], "machines: 0"),
        (["partition", "--machines", 1], "2 machines"),
        (["random", "--count", 0], "at least 1"),
        (["random", "--max-machines", 10**9], "too large"),
        (["random", "--count", 2, "-o", "a.json"], "holds one instance"),
        (["lpt-traps", "--prove", "--time-limit", 0, "-o", "a.jsonl"], "fewer than two methods"),
    ],
)
def test_generate_refuses(cli, arguments, words):
    assert words in cli("generate", *arguments).refusal()
    assert not list(Path().glob("a.*"))


def test_the_corpus_is_what_generate_makes(cli):
    made = cli("generate", "mixed", "--count", 9, "--seed", 1, "--max-jobs", 14, "--prove").out
    assert CORPUS.read_text().startswith(made)


def test_the_corpus_passes_and_two_methods_prove_each_optimum():
    report = crosscheck(CORPUS, workers=0)
    assert report.verdict == "pass", str(report)
    for case, record in zip(read_suite(CORPUS), report.records(), strict=True):
        proved = {answer.label for answer in record.answers if answer.status == "optimal"}
        assert case.lower == case.upper == record.optimum
        assert len(proved & {"hybrid", "cpsat", "milp", "dp"}) >= 2


def test_the_corpus_keeps_its_baseline():
    """It holds the methods whose results no tuning may change. The schemes are held to their guarantees."""
    baseline = CORPUS.with_name("corpus-baseline.json")
    report = crosscheck(CORPUS, methods="hybrid,dp,greedy,lpt,single", baseline=baseline, workers=0)
    assert report.verdict == "pass", str(report)
