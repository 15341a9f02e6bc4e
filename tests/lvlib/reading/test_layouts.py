import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.lvlib.reading.samples import PLAIN, assert_record, notes, read, refusal

HEAD, BODY = PLAIN.split("\n", 1)
SPACED = BODY.replace(",", " ")
NUMBERED = "1,1900,30,4\n2,1901,47.5,6\n3,1902,70,9.5\n"
SAME_RECORD = {
    **{
        f"separator {s!r}": PLAIN.replace(",", s)
        for s in ("\t", ";", "|", " ", ", ", ",\t", "\t\t")
    },
    **{f"line end {end!r}": PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "hint to Excel": "sep=;\n" + PLAIN.replace(",", ";"),
    "separator ends each row": PLAIN.replace("\n", ",\n"),
    "separator ends the data": HEAD + "\n" + BODY.replace("\n", ",\n"),
    "separator ends the header": HEAD + ",\n" + BODY,
    "title": "Hares, lynx, by year\n,,\n" + PLAIN,
    "title with numbers": "Site,Kluane\nPeriod,1900,1902\n" + PLAIN,
    "a place above": "Latitude,Longitude\n54.1,-80.2\n\n" + PLAIN,
    "header of two rows": "year,population,\n,hare,lynx\n" + BODY,
    "spaces in the header only": "# year hare lynx\n" + BODY,
    "a credit below": PLAIN + "Made up for a test, 2024\n",
    "title above spaces": "Hare and lynx by year, 1900 to 1902\nyear hare lynx\n" + SPACED,
    "units": f"{HEAD}\n,thousands,thousands\n{BODY}",
    "units in brackets": f"{HEAD}\n(year),(10^3),(10^3)\n{BODY}",
    "units among spaces": "year hare (in thousands) lynx [1000]\n" + SPACED,
    "names with spaces": "year  snowshoe hare  Canada lynx\n" + SPACED,
    "quoted names with spaces": '"year" "snowshoe hare" "Canada lynx"\n' + SPACED,
    "tabs that line up": "year\thares seen\tlynx\n1900\t30\t\t4\n1901\t47.5\t\t6\n1902\t70\t\t9.5",
    "group names above": f",prey,predator\n{PLAIN}",
    "name on two lines": 'year,"hare\n(thousands)",lynx\n' + BODY,
    "header in a comment": "# made up\n# year hare lynx\n" + SPACED,
    "comment in another order": "# year, lynx, hare\n" + PLAIN,
    "comment with a quotation mark": '# see,"notes\n' + PLAIN,
    "row commented out": PLAIN + "#1903,1,2\n",
    "remark after a row": PLAIN.replace("30,4", "30,4 # first, of three"),
    "header repeated": PLAIN.replace("1902", HEAD + "\n1902"),
    "totals": PLAIN + "Total,147.5,19.5\nMean,49.2,6.5\n",
    "mean year": "site,year,hare,lynx\nA,1900,30,4\nMax,1901,47.5,6\nA,1902,70,9.5\nMean,1901,49,6",
    "footnotes": PLAIN + "\nSource: a made-up survey, 1999\n* in thousands\n1 Estimated\n",
    "footnote below spaces": "year hare lynx\n" + SPACED + "Source: a made-up survey\n",
    "R's write.csv": '"","year","hare","lynx"\n' + NUMBERED,
    "R's write.table": '"year" "hare" "lynx"\n' + NUMBERED.replace(",", " "),
    "notes on some rows": f"{HEAD},notes\n" + BODY.replace("30,4", '30,4,"wet, cold"'),
    "pages": f"{HEAD}\n,(n),(n)\n" + BODY.replace("1901", HEAD + "\n1901"),
    "a word before each time": PLAIN.replace("190", "Year 190"),
    "backwards": HEAD + "\n" + "\n".join(reversed(BODY.split())),
    "Markdown": "|year|hare|lynx|\n|--|--|--|\n|1900|30|4|\n|1901|47.5|6|\n|1902|70|9.5|",
}


@pytest.mark.parametrize("name", SAME_RECORD)
def test_layouts_give_the_same_record(tmp_path, name):
    assert_record(read(tmp_path, SAME_RECORD[name]))


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("units", "thousands"),
        ("totals", "row 5"),
        ("row commented out", "1903"),
        ("backwards", "order of time"),
        ("R's write.table", "row numbers"),
        ("notes on some rows", "stop early"),
    ],
)
def test_the_notes_say_what_was_done(tmp_path, name, said):
    assert said in notes(read(tmp_path, SAME_RECORD[name]))


@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_gaps_stay_in_their_columns(tmp_path, separator):
    text = "t,prey,predator\n0,,\n1,,2\n2,3,\n3,NA,0\n4,5,6\n5\n".replace(",", separator)
    gap = np.nan
    record = (range(6), [gap, gap, 3, gap, 5, gap], [gap, 2, gap, 0, 6, gap])
    assert_record(read(tmp_path, text), record)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PLAIN + "1903,12\n", "Row 5 has 2 cells"),
        (PLAIN + "1903,1,200,7\n", "Row 5 has 4 cells"),
        (PLAIN + "1903 12 7\n", "Row 5"),
        (PLAIN + "1903;12;7\n", "Row 5"),
        (PLAIN + "1903 est.,12,7\n", 'Row 5 has "1903 est."'),
        (PLAIN + "l903,12,7\n", 'Row 5 has "l903"'),
        (PLAIN + ",147.5,19.5\n", "Row 5 has counts but no time"),
        (PLAIN + "about 1903,12,\n", 'Row 5 has "about 1903"'),
        (f"{HEAD}\n1899*,3*,4*\n{BODY}", 'Row 2 has "1899*"'),
        (PLAIN + "year,rain,snow\n1903,1,2\n", "header of a second table"),
        (PLAIN + "1901,1,2\n", "the same time as row 3"),
        (PLAIN + "\nyear,lynx,hare\n1903,1,2\n", "Row 6 looks like the header of a second table"),
        ("year,lynx,hare\n1899,1,2\n" + PLAIN, "header of a second table"),
        ("year,hare,lynx,notes\n1900,30,4,\n1901,1,200,7,\n1902,9,8,\n", "Row 3 has 5 cells"),
        ("year hare lynx carrot\n1900 30 4 7\n1901 6 7\n1902 70 9 7\n", "Row 3 has 3 cells"),
        ("day,hare,lynx\n1,30,4,5\n2,47,6,1\n3,20,9,8\n", "Row 2 has 4 cells"),
        (f'{HEAD},notes\n1900,30,4,"wet\n1901,47,6,\n1902,70,9,\n', "Row 2 has a quotation mark"),
        ("year,species,n\n1900,hare,30\n1901,,47\n1900,lynx,4\n", "Row 3 has a count but names no"),
        ("1900 1901 1902\nhare 30 47 70\nlynx 4 9\n", "Row 3 has too few cells"),
        (HEAD, "No rows of numbers"),
        (" \n", "empty"),
    ],
)
def test_doubtful_layouts_are_refused(tmp_path, text, said):
    assert said in refusal(tmp_path, text)


PIECES = [*',;\t\n\n "#-.', "year", "hare", "lynx", "1", "2", "1,234", "1/2/2024", "Total", "NA"]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(["", HEAD + "\n", PLAIN]), st.lists(st.sampled_from(PIECES), max_size=30))
def test_any_jumble_is_read_or_refused_in_words(tmp_path, start, pieces):
    try:
        counts = read(tmp_path, start + "".join(pieces))
    except ValueError as error:
        assert str(error).startswith("counts.csv: ") and str(error).endswith(".")
    else:
        assert (np.diff(counts.t) > 0).all()
