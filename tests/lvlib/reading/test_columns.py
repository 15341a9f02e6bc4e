import pytest

from tests.lvlib.reading.samples import PLAIN, RECORD, assert_record, notes, read, refusal

BODY = PLAIN.split("\n", 1)[1]
SWAPPED = (RECORD[0], RECORD[2], RECORD[1])


@pytest.mark.parametrize(
    ("time", "prey", "predator"),
    [
        ("YEAR", "hare (thousands)", "n_lynx"),
        ("Survey year", "Moose", "Wolves"),
        ("time_days", "prey density", "PredatorCount"),
        ("t", "Count (rabbits)", "Count (foxes)"),
        ("Days since start", "Hares per year", "Lynxes"),
        ("Année", "Lièvres", "Lynx"),
        ("week", "prey (fox)", "wolf"),
        ("year", "fish", "sharks"),
        ("day", "algae", "Daphnia"),
    ],
)
def test_names_decide_in_either_order(tmp_path, time, prey, predator):
    counts = read(tmp_path, f"{time},{prey},{predator}\n{BODY}")
    assert_record(counts)
    assert counts.columns == (time, prey, predator)
    assert_record(read(tmp_path, f"{time},{predator},{prey}\n{BODY}"), SWAPPED)


def test_a_species_of_either_role_is_explained(tmp_path):
    assert "taken as the prey" in notes(read(tmp_path, "year,fish,sharks\n" + BODY))


def test_derived_columns_are_passed_over(tmp_path):
    text = "day length,year,log_hare,hare,hare SD,lynx/hare,lynx\n9,1900,1,30,2,3,4\n"
    assert_record(read(tmp_path, text), ([1900], [30], [4]))


def test_choosing_by_name_or_position(tmp_path):
    text = "When,Species A (n),Species B (n)\n" + BODY
    assert_record(read(tmp_path, text, time="when", prey="species a", predator=2))
    assert_record(read(tmp_path, PLAIN, prey="Lynx", predator="hares"), SWAPPED)


@pytest.mark.parametrize("title", ["", "My counts\n", "# made up\n"])
@pytest.mark.parametrize("separator", ", ")
def test_no_header_needs_positions(tmp_path, title, separator):
    text = title + BODY.replace(",", separator)
    assert "no header row" in refusal(tmp_path, text)
    counts = read(tmp_path, text, time=0, prey=1, predator=2)
    assert_record(counts)
    assert counts.columns == ("column 0", "column 1", "column 2")


@pytest.mark.parametrize(
    ("header", "options", "said"),
    [
        ("t,x,y", {}, "holds the prey and predator"),
        ("year,fox,wolf", {}, 'could be the predator: "fox" and "wolf"'),
        ("year,seals,cod", {}, "holds the prey and predator"),
        ("year,hare,hare", {"prey": "hare"}, "prey=1, predator=2"),
        ("year,hare,hare_pred", {}, "holds the predator"),
        ("year,month,hare", {"predator": False}, "could be the time"),
        ("year,log(hare),log(lynx)", {}, "holds the prey and predator"),
        ("year,hare,lynx", {"prey": "vole"}, 'no column "vole"'),
        ("year,hare,lynx", {"predator": 3}, "no column at position 3"),
        ("year,hare,lynx", {"predator": -1}, "no column at position -1"),
        ("year,hare,lynx", {"prey": 1, "predator": "hare"}, "a column each"),
        ("year,hare,lynx", {"prey": "lynx"}, "holds the predator"),
    ],
)
def test_doubts_are_refused_with_the_columns_on_offer(tmp_path, header, options, said):
    message = refusal(tmp_path, f"{header}\n{BODY}", **options)
    assert said in message
    assert f'Counting from 0, the columns are 0 "{header.split(",")[0]}"' in message


@pytest.mark.parametrize(
    "options",
    [{"prey": 1.0}, {"prey": True}, {"time": True}, {"time": [0, 1, 2]}, {"day_first": "yes"}]
    + [{"where": "north"}, {"where": {"site": ["A", "B"]}}, {"rows": 3}, {"count": 1.5}],
)
def test_options_of_the_wrong_type(tmp_path, options):
    with pytest.raises(TypeError, match=next(iter(options))):
        read(tmp_path, PLAIN, **options)
