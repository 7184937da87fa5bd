import csv
import json
from pathlib import Path

import pytest

from benchmarks import public_suites
from benchmarks.public_suites import SUITES, Suite, benchmark, checksum, main, outage, suite_lines, workload
from slotfit import crosscheck


@pytest.fixture
def write(tmp_path):
    def write_file(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write_file


def spans(instance):
    return [tuple(row.values()) for row in instance["reservations"]]


def test_a_suite_is_written_only_from_the_data_that_its_bounds_are_for(write, tmp_path, monkeypatch):
    write("clone/plain.txt", "3 2\n5\n4\n3\n")
    write("clone/dimacs.txt", "p p_cmax 3 3\n5 4 3 0\n")
    write("clone/bins.txt", "3\r\n7\r\n5\r\n4\r\n3\r\n")
    rows = "path,bins,lower,upper\nplain.txt,,7,7\ndimacs.txt,,5,5\nbins.txt,2,16,16\n"
    suite = Suite(write("list.csv", rows), "clone", benchmark, "")
    lines = suite_lines(suite, tmp_path)
    assert [line["name"] for line in lines] == ["plain", "dimacs", "bins"]
    assert (lines[2]["instance"]["jobs"], spans(lines[2]["instance"])) == (
        [5, 4, 3, 16],
        [(2, 7, 8), (2, 15, 16)],
    )

    monkeypatch.setattr(public_suites, "SUITES", {"mine": suite._replace(checksum=checksum(lines))})
    arguments = [str(tmp_path), str(tmp_path / "out")]
    main(arguments)
    assert crosscheck(tmp_path / "out/mine.jsonl", methods=["hybrid"], workers=0).counts["pass"] == 3
    changed = write("clone/plain.txt", "3 2\n5\n4\n4\n")
    with pytest.raises(SystemExit, match="the data has changed"):
        main(arguments)
    changed.unlink()
    with pytest.raises(SystemExit, match=r"plain\.txt is missing"):
        main(arguments)


@pytest.mark.parametrize("times", ['{"a": 1.2001, "b": 2.4}', '[["a", 1.2001], ["b", 2.4]]'])
def test_test_times_get_the_same_stops_from_the_same_seed(write, tmp_path, times):
    write("project/.test_durations", times)
    row = {"path": "project/.test_durations", "machines": "3", "seed": "1", "skip": "1"}
    made = workload(tmp_path, row)
    assert (made["jobs"], spans(made)) == ([1201, 2400], [(2, 733, 789), (2, 1219, 1289), (3, 689, 844)])
    assert spans(workload(tmp_path, row | {"seed": ""})) == []


def test_outages_are_those_of_the_nodes_that_fail_next(write, tmp_path):
    log = "; a comment\n0 0 0 11 1\n1 0 0 12 4\n2 0 0 0 1\n3 0 0 13 1\n4 0 0 14 1\n5 0 0 15 1\n"
    write("alea/Alea/data-set/wagap-2013.swf", log)
    faults = {"over": [0, 0.25], "late": [0.5, 2, 5, 6], "soon": [3, 4]}
    events = [
        {"node_id": node, "event_time": day, "event_type": ("fault_start", "fault_end")[number % 2]}
        for node, days in faults.items()
        for number, day in enumerate(days)
    ]
    write("InfiniteHBD-Trace/fault_trace.json", json.dumps(events))
    day = 86_400
    made = outage(tmp_path, {"jobs": 2, "machines": 2, "first_job": 1, "start": day})
    assert (made["jobs"], spans(made)) == (
        [13, 14],
        [(1, 2 * day, 3 * day), (2, 0, day), (2, 4 * day, 5 * day)],
    )


@pytest.mark.parametrize("name", SUITES)
def test_each_listing_has_distinct_instances_with_ordered_bounds(name):
    rows = list(csv.DictReader(SUITES[name].listing.read_text().splitlines()))
    assert len({row.get("name") or Path(row["path"]).name for row in rows}) == len(rows) > 0
    assert all(0 < int(row["lower"]) <= int(row["upper"]) for row in rows)
