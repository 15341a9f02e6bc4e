"""Tables of other shapes, which need no options. All the counts are made up."""

import numpy as np
import pytest

from lvlib.reading import read_counts
from tests.lvlib.reading.samples import FOUND, RECORD, assert_record, notes, read, refusal

PREY, PREDATORS = [52, 81, 117, 96, 44, 29], [7, 9, 16, 27, 22, 12]
GAP = np.nan
LONG = "1900,hare,30\n1900,lynx,4\n1901,hare,47.5\n1901,lynx,6\n1902,hare,70\n1902,lynx,9.5\n"
WIDE = "hare,30,47.5,70\nlynx,4,6,9.5\n"


@pytest.mark.parametrize(
    ("name", "t"),
    [
        ("netlogo_plot", range(6)),
        ("behaviorspace_table", range(6)),
        ("long_format", range(6)),
        ("wide_format", range(2001, 2007)),
        ("exact_name_among_longer", range(2001, 2007)),
        ("year_and_month", [0, 31, 61, 92, 123, 151]),
    ],
)
def test_files_as_they_are_found(name, t):
    assert_record(read_counts(FOUND / f"{name}.csv"), (t, PREY, PREDATORS))


def before_each(start, text):
    return "".join(f"{start},{line}\n" for line in text.splitlines())


SAME_RECORD = {
    "long": "year,species,n\n" + LONG,
    "long, with unknown headings": "year,what,seen\n" + LONG,
    "long, melted": "year,variable,value\n" + LONG + "1900,grass,7\n1901,grass,8\n",
    "long, spelt two ways": "year,species,n\n" + LONG.replace("1,hare", "1,Hares"),
    "long, with a figure's number": "Figure,year,species,n\n" + before_each(3.1, LONG),
    "long, counted by Max": "by,year,species,n\nAnn,1900,grass,1\n"
    + before_each("Max", LONG)
    + "Ann,1901,grass,2\n",
    "long, with a total": "year,species,n\n" + LONG + "Total,,167\n",
    "wide": "year,1900,1901,1902\n" + WIDE,
    "wide, with no corner": "Made up\n,1900,1901,1902\n" + WIDE,
    "wide, with units": "year,1900,1901,1902\n,(n),(n),(n)\n" + WIDE,
    "wide, from R": "species,X1900,X1901,X1902\n" + WIDE,
    "wide, among spaces": "1900 1901 1902\n" + WIDE.replace(",", " "),
    "wide, with totals": "year,1900,1901,1902,Total\nhare,30,47.5,70,147.5\nlynx,4,6,9.5,19.5\n",
    "wide, with a letter": "species,y1900,y1901,y1902\n" + WIDE,
    "long, from write.table": "year name n\n1 1900 hare 30\n2 1901 hare 47.5\n3 1902 hare 70\n"
    "4 1900 lynx 4\n5 1901 lynx 6\n6 1902 lynx 9.5\n",
    "one month in each year": "yr,mo,hare,lynx\n1900,2,30,4\n1901,3,47.5,6\n1902,2,70,9.5\n",
    "wide, labels last": "1900,1901,1902,species\n30,47.5,70,hare\n4,6,9.5,lynx\n",
    "wide, turned by pandas": ",0,1,2\nyear,1900,1901,1902\n" + WIDE,
    "wide, turned by R": ",V1,V2,V3\nyear,1900,1901,1902\n" + WIDE,
    "winters": "Winter,elk,wolves\n1900-01,30,4\n1901-02,47.5,6\n1902-03,70,9.5\n",
    "dates as R's row names": "hare lynx year\n"
    "1900-03-01 30 4 1900\n1901-03-01 47.5 6 1901\n1902-03-01 70 9.5 1902\n",
    "names beside counts": "Prey,Predator,Day,Individuals_Prey,Individuals_Predator\n"
    + before_each("vole,owl", "1900,30,4\n1901,47.5,6\n1902,70,9.5"),
    "two curves": "hare,,lynx,\nX,Y,X,Y\n1900,30,1900,4\n1901,47.5,1901,6\n1902,70,1902,9.5\n",
}


@pytest.mark.parametrize("name", SAME_RECORD)
def test_shapes_give_the_same_record(tmp_path, name):
    assert_record(read(tmp_path, SAME_RECORD[name]))


@pytest.mark.parametrize("options", [{}, {"time": 0}, {"time": "time"}, {"time": (0, 2)}])
def test_each_species_keeps_its_own_times(options):
    counts = read_counts(FOUND / "two_time_columns.csv", **options)
    assert_record(counts, (range(6), [*PREY[:4], GAP, GAP], [GAP, GAP, *PREDATORS[2:]]))


@pytest.mark.parametrize(
    "text",
    [
        "t,hare,t,lynx\n0,5,1,7\n1,6,2,8\n,,3,9\n",
        "Hare,,,Lynx,\nyear,pelts,,year,pelts\n0,5,,1,7\n1,6,,2,8\n,,,3,9\n",
        "hare,t,lynx,t\n5,0,7,1\n6,1,8,2\n,,9,3\n",
        "t_lynx,t_hare,hare,lynx\n1,0,5,7\n2,1,6,8\n3,,,9\n",
        "t_prey,prey,t_pred,predator\n0,5,1,7\n1,6,2,8\n,,3,9\n",
        "time,hare,time.1,lynx\n0,5,1,7\n1,6,2,8\nNA,NA,3,9\n",
        "date,hare,date,lynx\n2024-01-01,5,2024-01-02,7\n2024-01-02,6,2024-01-03,8\n,,2024-01-04,9",
        "t,species,n\n0,hare,5\n1,hare,6\n1,lynx,7\n2,lynx,8\n3,lynx,9\n",
    ],
)
def test_records_of_different_lengths(tmp_path, text):
    assert_record(read(tmp_path, text), (range(4), [5, 6, GAP, GAP], [GAP, 7, 8, 9]))


@pytest.mark.parametrize(
    "text",
    [
        "time (days),hare,lynx,time (h)\n0,5,7,0\n1,6,8,24\n",
        "day,hare,hour,lynx\n0,5,0,7\n1,6,24,8\n",
        "t,hare,year,lynx\n0,5,1900,7\n1,6,1901,8\n",
    ],
)
def test_a_time_in_other_units_is_not_the_predators(tmp_path, text):
    assert_record(read(tmp_path, text, time=0), ([0, 1], [5, 6], [7, 8]))


def test_plots_visited_in_turn_are_one_record_with_a_note(tmp_path):
    text = "plot,t,hare,lynx\n" + "".join(f"{'AB'[t % 2]},{t},{PREY[t]},1\n" for t in range(6))
    counts = read(tmp_path, text)
    assert_record(counts, (range(6), PREY, [1] * 6))
    assert '"plot" holds "A" and "B"' in notes(counts)


def test_species_from_different_cultures_are_not_paired_in_silence(tmp_path):
    text = "year,species,culture,n\n" + LONG.replace("hare", "hare,A").replace("lynx", "lynx,B")
    assert 'never share a "culture"' in refusal(tmp_path, text)
    assert_record(read(tmp_path, text, where={}))


@pytest.mark.parametrize("above", ["", "NetLogo\nx,max\n-9,9\n[steps],1,1\n"])
def test_a_table_with_no_time_is_told_to_add_one(tmp_path, above):
    text = above + "[all run data],count sheep,count wolves\n,30,4\n,47,6\n,20,5\n"
    assert "add one" in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "t"),
    [
        ("Year,Month,hare,lynx\n2023,Dec,1,2\n2024,January,3,4\n", [0, 31]),
        ("sample_year,sample_month,hare,lynx\n2023,12,1,2\n2024,1,3,4\n", [0, 31]),
        ("Visit,hare,lynx\n31.03.2023,1,2\n02.04.2023,3,4\n", [0, 2]),
        ("yr,mo,hare,lynx\n2024,1,1,2\n2024,2,3,4\n", [0, 31]),
        ("day,month,year,hare,lynx\n28,2,2024,1,2\n1,3,2024,3,4\n", [0, 2]),
        ("date,time,hare,lynx\n2024-01-01,09:00,1,2\n2024-01-01,15:00,3,4\n", [0, 0.25]),
    ],
)
def test_dates_in_several_columns(tmp_path, text, t):
    assert_record(read(tmp_path, text), (t, [1, 3], [2, 4]))


def test_a_missing_month_is_not_january(tmp_path):
    text = (FOUND / "year_and_month.csv").read_text(encoding="utf-8").replace(",11,", ",,")
    assert 'Row 3 has "2021-?-1"' in refusal(tmp_path, text)


def test_competitors_are_chosen_by_a_part_of_their_names(tmp_path):
    text = "day,species,n\n" + LONG.replace("hare", "P. caudatum").replace("lynx", "P. aurelia")
    counts = read(tmp_path, text, prey="caudatum", predator="aurelia")
    assert_record(counts)
    assert counts.columns == ("day", "P. caudatum", "P. aurelia")
    assert 'counted in "n"' in notes(counts)


def test_one_species_is_read_only_when_the_student_says_so(tmp_path):
    text = "day,in bed\n1900,4\n1901,6\n1902,9.5\n"
    assert "pass False" in refusal(tmp_path, text, predator="in bed")
    assert_record(read(tmp_path, text, prey=False), (RECORD[0], [GAP] * 3, RECORD[2]))
    with pytest.raises(ValueError, match="both be False"):
        read(tmp_path, text, prey=False, predator=False)


def test_a_plain_name_does_not_beat_another_species(tmp_path):
    assert "could be the predator" in refusal(tmp_path, "t,hare,fox,grey wolf\n0,1,2,3\n")


def test_the_ends_of_runs_are_not_a_record(tmp_path):
    text = "[run number],[step],count sheep,count wolves\n1,340,0,12\n2,290,5,0\n"
    assert "only the end of each run" in refusal(tmp_path, text)


def test_a_title_with_two_years_is_not_a_wide_table(tmp_path):
    text = "Period,1900,1902\nsite,year,hare,lynx\nFox Creek,1900,30,4\n"
    assert_record(read(tmp_path, text), ([1900], [30], [4]))


def test_numbered_names_above_numbered_weeks_are_not_a_wide_table(tmp_path):
    text = "week,x1,x2\nWeek 1,30,4\nWeek 2,47,6\n"
    assert_record(read(tmp_path, text, prey="x1", predator="x2"), ([1, 2], [30, 47], [4, 6]))


def test_a_wide_table_with_odd_times_is_not_advised_to_be_long(tmp_path):
    message = refusal(tmp_path, "species,1900 [a],1901 [b],1902 [c]\n" + WIDE)
    assert "along the top" in message and "lv.read_counts" not in message
