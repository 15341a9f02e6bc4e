"""Advice is followed to the letter: each call in the message is run as it stands."""

import re

import numpy as np
import pytest

import lvlib as lv
from tests.lvlib.reading.samples import FOUND, PLAIN, RECORD, assert_record, read, refusal
from tests.lvlib.reading.test_files import ROWS, workbook

HEAD, BODY = PLAIN.split("\n", 1)
T, PREY, PREDATORS = RECORD
OTHER = (T, [1, 3, 2], [8, 5, 7])
OTHER_BODY = "1900,1,8\n1901,3,5\n1902,2,7\n"
SWAPPED = (T, PREDATORS, PREY)
NONE = [np.nan] * 3


def follow(message):
    calls = re.findall(r"^ +(lv\.read_counts\(.*\))$", message, re.MULTILINE)
    return [eval(call, {"lv": lv}) for call in calls]


def lines(form, **records):
    """A line for each time of each record, whose name fills the place of {name}."""
    return "".join(
        form.format(name=name, t=t, x=x, y=y) + "\n"
        for name, record in records.items()
        for t, x, y in zip(*record, strict=True)
    )


SITES = "site,year,hare,lynx\n" + lines("{name},{t},{x},{y}", A=RECORD, B=OTHER)
RUNS = (
    '"BehaviorSpace results (NetLogo 6.4.0)"\n"min-pxcor","max-pxcor"\n"-9","9"\n'
    '"[run number]","number-of-sheep","[step]","count wolves","count sheep"\n'
    + lines('"{name}","{name}0","{t}","{y}","{x}"', **{"1": RECORD, "2": OTHER})
)
# For each: the file, the options that were tried first, and what each call must then read.
CASES = {
    "unknown names": ("when,x,y\n" + BODY, {}, [RECORD, SWAPPED]),
    "no header": (BODY, {}, [RECORD, SWAPPED]),
    "row numbers": (",t,x,y\n1,1900,30,4\n2,1901,47.5,6\n3,1902,70,9.5", {}, [RECORD, SWAPPED]),
    "no such column": (PLAIN, {"prey": "vole", "time": 7}, [RECORD]),
    "wrong decimal": (PLAIN, {"decimal": ","}, [RECORD]),
    "wrong encoding": (PLAIN, {"encoding": "morse", "sheet": 0}, [RECORD]),
    "one group": ("day,ill\n" + lines("{t},{x}", a=RECORD), {}, [(T, PREY, NONE), (T, NONE, PREY)]),
    "weather is no prey": (PLAIN.replace("hare", "rain"), {}, [(T, NONE, PREDATORS)]),
    "an empty column": (f"{HEAD}\n" + lines("{t},{x},", a=RECORD), {}, [(T, PREY, NONE)]),
    "sites": (SITES, {}, [RECORD]),
    "no such site": (SITES, {"where": {"site": "C"}}, [RECORD]),
    "sites named once": (re.sub(r"[AB](?=,190[12])", "", SITES), {}, [RECORD]),
    "runs": (RUNS, {}, [RECORD]),
    "runs one after another": (PLAIN + OTHER_BODY, {}, [RECORD]),
    "a second table": (f"{PLAIN}\nSouth\nyear,lynx,hare\n{OTHER_BODY}", {}, [RECORD]),
    "sites side by side": (
        "year,hare,lynx,hare,lynx\n1900,30,4,1,8\n1901,47.5,6,3,5\n1902,70,9.5,2,7\n",
        {},
        [RECORD, OTHER],
    ),
    "sites on different days": (
        "site,t,hare,lynx\nA,0,1,2\nA,2,1,2\nA,4,1,2\nB,1,3,4\nB,3,3,4\nB,5,3,4\n",
        {},
        [([0, 2, 4], [1] * 3, [2] * 3), (range(6), [1, 3] * 3, [2, 4] * 3)],
    ),
    "treatments and replicates": (
        f"food,rep,{HEAD}\n"
        + lines("oats,{name},{t},{x},{y}", a=RECORD, b=OTHER)
        + lines("rice,{name},{t},{x},{y}", a=OTHER, b=OTHER),
        {},
        [RECORD],
    ),
    "competitors, long": (
        "Treatment,Time,Species,Volume,Individuals\n"
        + lines(
            "{name},{t},P. caudatum,{x},{t}\n{name},{t},P. aurelia,{y},{t}",
            mixed=RECORD,
            alone=OTHER,
        ),
        {},
        [RECORD, SWAPPED],
    ),
    "a mean beside the size of its sample": (
        "year,species,mean,n\n" + lines("{t},hare,{x},5\n{t},lynx,{y},6", a=RECORD),
        {},
        [RECORD],
    ),
    "a measure that one species lacks": (
        "year,species,volume,number\n" + lines("{t},hare,NA,{x}\n{t},lynx,{x},{y}", a=RECORD),
        {},
        [RECORD],
    ),
    "numbered by R's solver": ("time,1,2\n" + BODY, {}, [RECORD, SWAPPED]),
    "steps in iterations": (
        "iteration,Step,sheep,wolves\n" + lines("{name},{t},{x},{y}", **{"0": RECORD, "1": OTHER}),
        {},
        [RECORD],
    ),
    "wide, in replicates": (
        "rep,species,1900,1901,1902\n1,hare,30,47.5,70\n1,lynx,4,6,9.5\n2,hare,1,3,2\n2,lynx,8,5,7",
        {},
        [RECORD, OTHER],
    ),
    "days of the year": (
        "year,doy,hare,lynx\n2020,90,1,2\n2020,200,3,4\n2021,90,5,6\n2021,210,5,6",
        {},
        [([90, 200], [1, 3], [2, 4])],
    ),
    "weeks that start again": (
        "year,week,hare,lynx\n2020,51,1,2\n2020,52,3,4\n2021,1,5,6\n",
        {},
        [([51, 52], [1, 3], [2, 4])],
    ),
    "a second time by another name": (
        "day,hare,time,lynx\n0,5,1,7\n1,6,2,8\n",
        {"time": 0},
        [([0, 1, 2], [5, 6, np.nan], [np.nan, 7, 8])],
    ),
    "predators counted later": (
        "day,hare,time,lynx\n1,5,4,7\n2,6,5,8\n",
        {"time": 0},
        [([1, 2, 4, 5], [5, 6, np.nan, np.nan], [np.nan, np.nan, 7, 8])],
    ),
    "day or month": (
        "date,hare,lynx\n01/02/2024,1,2\n01/03/2024,3,4\n",
        {},
        [([0, 29], [1, 3], [2, 4]), ([0, 1], [1, 3], [2, 4])],
    ),
    "everything at once": (
        "pond;when;hare;lynx\nA;1;1,234;lost\nA;2;-9;5\nA;3;7;6\nB;1;1;1\nB;2;2;2\n",
        {},
        [([1, 2, 3], [x, np.nan, 7], [np.nan, 5, 6]) for x in (1234, 1.234)],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_following_the_advice_reads_the_right_table(tmp_path, name):
    text, options, records = CASES[name]
    results = follow(refusal(tmp_path, text, **options))
    for counts, record in zip(results, records, strict=True):
        assert_record(counts, record)


def test_advice_on_sheets(tmp_path):
    book = workbook(north=ROWS, south=[ROWS[0], *zip(*OTHER, strict=True)])
    north, south = follow(refusal(tmp_path, book))
    assert_record(north)
    assert_record(south, OTHER)


@pytest.mark.parametrize(
    ("name", "options", "role", "values"),
    [
        ("small_negatives", {}, "predator", [7, *NONE, 22, 12]),
        ("small_negatives", {"missing": -2}, "predator", [7, *NONE, 22, 12]),
        ("row_numbers_no_prey", {}, "prey", NONE * 2),
        ("row_numbers_no_prey", {"prey": 0}, "prey", NONE * 2),
        ("long_format", {"prey": 0, "predator": 1}, "prey", [52, 81, 117, 96, 44, 29]),
        ("year_and_month", {"time": "Year"}, "t", [0, 31, 61, 92, 123, 151]),
    ],
)
def test_advice_on_files_as_they_are_found(name, options, role, values):
    with pytest.raises(ValueError, match="This call was tried") as caught:
        lv.read_counts(FOUND / f"{name}.csv", **options)
    [counts] = follow(str(caught.value))
    np.testing.assert_array_equal(getattr(counts, role), values)


@pytest.mark.parametrize(
    ("name", "offer", "options"),
    [
        ("sites", '"A" and "B"', {"where": {"site": "b"}}),
        ("runs", '"1" and "2"', {"where": {"run": 2}}),
        ("runs one after another", "2 to 4 and 5 to 7", {"rows": (5, 7)}),
        ("a second table", "1 to 4 and 5 to 10", {"rows": (5, 10), "prey": 1, "predator": 2}),
    ],
)
def test_the_other_records_are_listed_and_can_be_chosen(tmp_path, name, offer, options):
    text = CASES[name][0]
    assert offer in refusal(tmp_path, text)
    assert_record(read(tmp_path, text, **options), OTHER)


def test_no_call_is_offered_when_none_works(tmp_path):
    message = refusal(tmp_path, "t,x,y\n" + BODY + "1901,3,4\n")
    assert follow(message) == []
    assert "holds the prey and predator" in message and "the same time as row 3" in message


def test_one_time_typed_twice_is_not_a_second_run(tmp_path):
    message = refusal(tmp_path, PLAIN + "1902,1,2\n1904,3,4\n1905,5,6\n")
    assert follow(message) == [] and "Correct the time" in message
