"""What a column's name says about its role."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def _words(text: str) -> set[str]:
    return set(text.split())


TIME = _words("""time t year yr month week wk day hour hr minute date datetime timestamp generation
    jahr zeit tag datum annee temps jour ano anno tiempo tempo fecha dia jaar tijd rok год""")
# Words that can stand beside a time word: "survey year" is a time, but "day length" is not.
BESIDE_TIME = _words("""in of the elapsed sample sampling survey census observation calendar
    decimal julian study number no step point index d h s y min sec second ad ce utc""")
# These are the time only in a table that has no better word for it.
STEP = _words("step tick timestep iteration doy yday")
YEAR = _words("year yr jahr annee ano anno jaar")
MONTH = _words("month mon mo monat mois mes maand")
DAY = _words("day tag jour dia dag")
PREY = _words("prey proie beute presa prooi")
PREDATOR = _words("predator predateur rauber raeuber depredador predador predatore")
PREY_SPECIES = _words("""hare rabbit bunny moose elk deer caribou reindeer sheep bison zebra gazelle
    wildebeest antelope impala vole lemming mouse squirrel muskrat grouse aphid alga algae
    chlorella phytoplankton sardine anchovy lepus alces cervus eotetranychus aleuroglyphus
    saccharomyces schizosaccharomyces
    hase hasen kaninchen elch elche lievre lapin liebre conejo lepre lebre haas hazen""")
PREDATOR_SPECIES = _words("""lynx fox wolf coyote bobcat cougar puma lion tiger leopard cheetah
    hyena bear stoat weasel mink marten owl hawk eagle falcon shark orca pike ladybird ladybug
    rotifer brachionus didinium typhlodromus cheyletus lupus vulpes pred
    luchs luchse fuchs fuchse wolfe loup renard lince lobo zorro""")
# These eat and are eaten, so the other column has to settle their role.
EITHER_SPECIES = _words("""fish cod herring trout salmon perch seal otter daphnia zooplankton
    plankton krill paramecium paramecia mite spider beetle frog snake bird rat cat""")
# A column with one of these words is worked out from a population, or is something else.
NOT_A_COUNT = _words("""log ln lg sqrt sd se sem std stdev var variance err error ci cv lower upper
    ratio rate change diff delta growth predicted fit fitted residual cumulative dead death birth
    born kill killed eaten predation egg pack weight length age price id note comment other non""")
COUNT = _words("""n count number no num individual abundance density population pop total value
    pelt volume biomass size mean average avg median estimate cpue""")
# The names of a column that says which species a row is about, or which run or site.
SPECIES = _words("species sp spp taxon taxa organism animal variable compartment name")
RECORD = _words("""run site replicate rep treatment trial experiment plot location station region
    area lake pond island culture scenario school country county""")
# Columns of numbers that advice should never put forward as animals.
BACKGROUND = _words("temp temperature rain rainfall precipitation ph figure table lat lon")
IRREGULAR_PLURALS = {"wolves": "wolf", "mice": "mouse", "bunnies": "bunny"}
ANIMALS = PREY | PREDATOR | PREY_SPECIES | PREDATOR_SPECIES | EITHER_SPECIES
KNOWN = TIME | STEP | ANIMALS | NOT_A_COUNT | COUNT | RECORD


@lru_cache(maxsize=10_000)
def words(name: str) -> frozenset[str]:
    """The words of a name, in lower case and without accents. Known words become singular."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain)
    return frozenset(map(_singular, re.findall(r"[^\W\d_]+|\d+", spaced.casefold())))


def _singular(word: str) -> str:
    forms = (word, IRREGULAR_PLURALS.get(word), word.removesuffix("s"), word.removesuffix("es"))
    return next((form for form in forms if form in KNOWN), word)


def role(name: str) -> str | None:
    """One of "time", "prey", "predator" and "either", or None if the name doesn't say."""
    found = words(name)
    if found & NOT_A_COUNT:
        return None
    # The word "prey" or "predator" outranks a species: foxes can be prey.
    for prey, predator in ((PREY, PREDATOR), (PREY_SPECIES, PREDATOR_SPECIES)):
        if found & prey and found & predator:
            return None
        if found & (prey | predator):
            return "prey" if found & prey else "predator"
    if found & EITHER_SPECIES:
        return "either"
    return "time" if time_words(name) and _before_unit(name) <= TIME | BESIDE_TIME else None


def roles(cells: Iterable[object]) -> set[str]:
    return {found for cell in cells if (found := role(str(cell)))}


def time_words(name: str) -> frozenset[str]:
    """The words of time in a name, apart from its unit: "time" in "time of prey (days)"."""
    return _before_unit(name) & TIME


def _before_unit(name: str) -> frozenset[str]:
    return words(re.split(r"[(\[]|[ _](?:since|after|from)[ _]", name, flags=re.I)[0])


def is_only(name: str, kind: set[str]) -> bool:
    """Whether the name is of this kind of time and no more, as "survey year" is of YEAR."""
    return bool(words(name) & kind) and words(name) <= kind | BESIDE_TIME


def is_plainer(name: str, other: str) -> bool:
    """Whether `other` only adds to `name`, as "f (wolves)" does to "wolves" or "wolf count"."""
    return words(name) < words(other) or words(name) - COUNT < words(other) - COUNT


def matches(choice: str, names: dict[int, str]) -> list[int]:
    """The keys of the names that `choice` means: exactly, or loosely, or as a part."""
    parts = words(choice)
    return (
        [i for i, name in names.items() if name == " ".join(choice.split())]
        or [i for i, name in names.items() if parts and parts == words(name)]
        or [i for i, name in names.items() if parts and parts <= words(name)]
    )
