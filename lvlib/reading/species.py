"""Choosing the prey and the predators, among a table's columns or the names in a long table."""

from itertools import product

from lvlib.reading.advice import Answer, Doubt, Unfamiliar
from lvlib.reading.cells import in_quotes, listed, quoted
from lvlib.reading.names import is_plainer, matches, role
from lvlib.reading.options import Choice, Options
from lvlib.reading.shapes import Series
from lvlib.reading.table import Table

YOUR_CHOICE = (
    "Pass your own choice. Of two competitors, either can be the prey. For one that was not "
    "counted, pass False."
)


class Menu:
    """The series that a table has to offer, each under a number."""

    def __init__(self, table: Table, long: list[Series] | None, options: Options) -> None:
        self.table, self.is_long = table, long is not None
        columns = [Series(table.label(i), i, table.rows) for i in range(len(table.names))]
        self.series = long or columns
        self.names = dict(enumerate(each.name for each in self.series))
        if not long:
            self.times = table.find_times(options)
            self.names = {i: table.names[i] for i in self.names if not self.objection(i)}

    def objection(self, i: int) -> str | None:
        """Why column `i` cannot hold counts, even if a student asks for it."""
        if self.table.holds_row_numbers(i):
            return "holds row numbers"
        if self.table.holds_words(i):
            return "holds names"
        if self.table.holds_settings(i):
            return "holds a setting"
        return "is the time" if i in self.times else None

    def offer(self) -> str:
        if not self.is_long:
            return self.table.offer()
        return f"The species are {in_quotes(self.names.values(), most=40)}."

    def choice(self, i: int) -> Choice:
        return self.names[i] if self.is_long else self.table.choice(i)

    def find(self, wanted: str, choice: Choice) -> list[int]:
        """The series that a student's choice could mean: at least one."""
        if isinstance(choice, str) and (found := matches(choice, self.names)):
            return found
        if self.is_long:
            text = f"There is no species {choice!r} for {wanted}.\n{self.offer()}"
            raise Unfamiliar(text, [{wanted: None}])
        i = self.table.find(wanted, choice)
        if i in self.names:
            return [i]
        text = f"Column {i} {self.objection(i)}, so it cannot be the {wanted}.\n{self.offer()}"
        raise Doubt(text, [{wanted: None}])

    def named_as(self, kind: str, taken: list[int]) -> list[int]:
        """The series whose names give them this role. "wolves" beats "f (wolves)"."""
        times = [] if self.is_long else self.table.times
        found = {i: x for i, x in self.names.items() if role(x) == kind and i not in taken + times}
        return [i for i in found if not any(is_plainer(x, found[i]) for x in found.values())]

    def spare(self, taken: list[int]) -> list[int]:
        """The series that could be anything, with animals first and lookalikes of time last."""
        free = [i for i in self.names if i not in taken]
        if self.is_long:
            return sorted(free, key=lambda i: role(self.names[i]) is None)
        free = [i for i in free if self.table.could_be_counts(i)]
        like_time = [] if self.table.times else self.table.rising
        return sorted(free, key=lambda i: (role(self.names[i]) is None, i in like_time))


def choose_species(menu: Menu, options: Options, notes: list[str]) -> dict[str, Series]:
    """The series for each role that was counted: as asked for, or else by its name."""
    # `fits` holds the numbers of the series that fit each role. One alone settles it.
    asked = {wanted: x for wanted, x in options.species.items() if x is not None}
    fits = {wanted: menu.find(wanted, choice) for wanted, choice in asked.items()}
    taken = _settled(fits)
    if len(set(taken)) < len(taken):
        text = f"The prey and the predator need a column each.\n{menu.offer()}"
        raise Doubt(text, [{"prey": None, "predator": None}])
    fits = {wanted: fits.get(wanted) or menu.named_as(wanted, taken) for wanted in options.species}
    lacking = [wanted for wanted in fits if not fits[wanted]]
    if len(lacking) == 1 and len(_settled(fits)) == len(fits) - 1:
        fits[lacking[0]] = _what_is_left(menu, lacking[0], _settled(fits), notes)
    if len(_settled(fits)) < len(fits):
        raise _cannot_tell(menu, fits)
    chosen = {wanted: menu.series[found[0]] for wanted, found in fits.items()}
    if menu.is_long and (others := [x.name for x in menu.series if x not in chosen.values()]):
        notes.append(f"Species not used: {in_quotes(others)}.")
    return chosen


def _what_is_left(menu: Menu, wanted: str, taken: list[int], notes: list[str]) -> list[int]:
    """What can fill the last role, when no name says that it does."""
    if not taken:  # the student has said that only one species was counted
        spare = menu.spare(taken)
        if len(spare) == 1 and role(menu.names[spare[0]]) is None:
            return spare
    found = menu.named_as("either", taken)
    if len(found) == 1:
        name = quoted(menu.names[found[0]])
        notes.append(f"{name} could be prey or predator. It was taken as the {wanted}.")
    return found


def _settled(fits: dict[str, list[int]]) -> list[int]:
    return [found[0] for found in fits.values() if len(found) == 1]


def _cannot_tell(menu: Menu, fits: dict[str, list[int]]) -> Doubt:
    thing = "species" if menu.is_long else "column"
    lines = [
        f"More than one {thing} could be the {wanted}: {in_quotes(menu.names[i] for i in found)}."
        for wanted, found in fits.items()
        if len(found) > 1
    ]
    lacking = [wanted for wanted in fits if not fits[wanted]]
    if not lacking:
        return Doubt("\n".join([*lines, menu.offer()]), _guesses(menu, fits), show=2)
    which = "species is" if menu.is_long else "column holds"
    lines += [menu.table.does_not_say(f"{which} the {listed(lacking)}"), menu.offer(), YOUR_CHOICE]
    return Unfamiliar("\n".join(lines), _guesses(menu, fits), show=2)


def _guesses(menu: Menu, fits: dict[str, list[int]]) -> list[Answer]:
    """Ways to fill the roles that are still open, with the likeliest first."""
    open_roles = [wanted for wanted, found in fits.items() if len(found) != 1]
    spare: list[int | None] = [*sorted(menu.spare(_settled(fits))[: len(open_roles)])]
    # None stands for "not counted". It is never guessed where two series could fill two roles.
    if len(fits) == 2 and len(spare) < 2:
        spare.append(None)
    candidates = [fits[wanted][:10] or spare for wanted in open_roles]
    # Where sites stand side by side, the first prey goes with the first predator, and so on.
    guesses = dict.fromkeys([*zip(*candidates, strict=False), *product(*candidates)])
    answers: list[Answer] = []
    for guess in guesses:
        if len(set(guess)) == len(guess):
            choices = [False if i is None else menu.choice(i) for i in guess]
            answers.append(dict(zip(open_roles, choices, strict=True)))
    return answers
