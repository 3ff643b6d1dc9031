"""Rebuild English's default semantic classes from Princeton WordNet 3.0.

    python scripts/build_classes.py /usr/share/wordnet

The folder is the one that Debian's `wordnet-base` installs, or `dict/` in WordNet's own archive.
"""

import argparse
import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

OUTPUT = Path(__file__).resolve().parents[1] / "kb" / "analysis" / "data"

# A class is all that lies under its noun senses, less what lies under those marked with a minus.
ROOTS = {
    "person": "person.1 people.1",
    "relative": "relative.1 spouse.1",
    "occupation": "worker.1 professional.1 scientist.1 creator.2 entertainer.1 writer.1 engineer.1",
    "organisation": "organization.1",
    "animal": "animal.1",
    "bird": "bird.1",
    "fish": "fish.1",
    "insect": "insect.1",
    "plant": "plant.2",
    "tree": "tree.1",
    "flower": "flower.1 flower.2 rose.1 lily.1 tulip.1",
    "food": "food.1 food.2 -beverage.1 -water.6 -vitamin.1",
    "fruit": "edible_fruit.1",
    "vegetable": "vegetable.1",
    "meat": "meat.1",
    "meal": "meal.1",
    "drink": "beverage.1 water.6 juice.1",
    "alcohol": "alcohol.1",
    "medicine": "medicine.2 pill.2",
    "tobacco": "tobacco.1",
    "vehicle": "vehicle.1 public_transport.1",
    "motor-vehicle": "motor_vehicle.1 bus.1",
    "cycle": "bicycle.1 motorcycle.1 tricycle.1 unicycle.1 scooter.2",
    "aircraft": "aircraft.1",
    "boat": "vessel.2",
    "clothing": "clothing.1 footwear.2",
    "garment": "garment.1 dress.1 uniform.1 nightwear.1 -necktie.1 -scarf.1",
    "footwear": "footwear.1 footwear.2",
    "headwear": "headdress.1",
    "accessory": "jewelry.1 glove.2 scarf.1 necktie.1 spectacles.1 sunglasses.1 watch.1 mask.1 belt.2",
    "instrument": "musical_instrument.1",
    "stringed-instrument": "stringed_instrument.1 -keyboard_instrument.1",
    "bowed-instrument": "bowed_stringed_instrument.1",
    "wind-instrument": "wind_instrument.1 -keyboard_instrument.1",
    "keyboard-instrument": "keyboard_instrument.1",
    "percussion-instrument": "percussion_instrument.1 -keyboard_instrument.1",
    "music": "music.1",
    "sport": "sport.1 martial_art.1",
    "game": "game.1 -athletic_game.1",
    "board-game": "board_game.1",
    "card-game": "card_game.1",
    "toy": "plaything.1",
    "show": "show.3 broadcast.2 dramatic_composition.1 concert.1",
    "gathering": "social_gathering.1 meeting.1 party.4 ceremony.1",
    "contest": "contest.1",
    "building": "building.1 housing.1 place_of_business.1 station.1 factory.1 museum.1 tower.1",
    "shop": "mercantile_establishment.1",
    "school": "educational_institution.1 university.1 college.1",
    "room": "room.1",
    "opening": "door.1 window.1 gate.1",
    "road": "road.1 path.2 bridge.1",
    "place": "location.1 building.1 housing.1 place_of_business.1 station.1 airfield.1 museum.1 factory.1"
    " educational_institution.1 university.1 college.1 room.1 land.4"
    " geological_formation.1 body_of_water.1",
    "country": "country.2",
    "city": "municipality.1",
    "body-of-water": "body_of_water.1",
    "landform": "geological_formation.1 island.1",
    "direction": "compass_point.1",
    "celestial-body": "celestial_body.1",
    "weather": "atmospheric_phenomenon.1",
    "language": "natural_language.1 artificial_language.1",
    "subject": "discipline.1",
    "time": "time_period.1 time_unit.1 point_in_time.1",
    "time-unit": "time_unit.1 year.1 week.1 decade.1 century.1",
    "time-of-day": "time_of_day.1 morning.1 afternoon.1 evening.1 night.1",
    "weekday": "day_of_the_week.1",
    "month": "gregorian_calendar_month.1",
    "season": "season.2",
    "holiday": "holiday.2 religious_holiday.1",
    "number": "integer.1",
    "unit": "unit_of_measurement.1",
    "money": "medium_of_exchange.1 monetary_unit.1 cost.1 income.1 money.2",
    "body-part": "body_part.1 hair.1 body.1",
    "illness": "ill_health.1 symptom.1 injury.1",
    "feeling": "feeling.1",
    "colour": "color.1",
    "sound": "sound.4 sound.1",
    "document": "document.1 document.2 letter.1 report.1 essay.1 article.1 commercial_document.1 file.1",
    "publication": "publication.1 print_media.1 novel.1",
    "picture": "picture.1 photograph.1 painting.1 drawing.2 map.1",
    "software": "software.1",
    "furniture": "furniture.1",
    "appliance": "home_appliance.1 electronic_equipment.1 computer.1 television.3 radio.2 lamp.1 heater.1"
    " air_conditioner.1 fan.1 camera.1 -web_site.1 -candle.1",
    "machine": "machine.1 motor.1 -web_site.1",
    "tool": "tool.1 writing_implement.1",
    "tableware": "tableware.1 kitchen_utensil.1",
    "container": "container.1 -wheeled_vehicle.1",
    "weapon": "weapon.1",
    "fabric": "fabric.1",
    "metal": "metallic_element.1 alloy.1 precious_metal.1",
    "material": "material.1 building_material.1",
}
# With these, a noun outside all the narrow classes still has one.
BROAD = {
    "artifact": "artifact.1 -structure.1 -way.6 -facility.1 -drug.1",
    "act": "act.2",
    "event": "happening.1",
    "message": "message.2",
    "idea": "content.5 -discipline.1",
}
ROOTS |= BROAD
PRONOUNS = """i me you he him she her we us they them myself yourself himself herself ourselves yourselves
themselves who whom someone somebody anyone anybody everyone everybody nobody""".split()  # noqa: SIM905

# WordNet counts no uses of function words, so their rare noun senses would look like their usual ones.
FUNCTION_WORDS = {"are", "can", "does", "might", "more", "must", "none", "then", "there", "while", "will"}
OFFENSIVE = "ethnic_slur.1 obscenity.2 disparagement.1"

# A later sense is common if it has this share of the uses of the noun.
COMMON_SHARE = 0.25
# A word is left out if its other parts of speech are used this many times as often as the noun.
RARELY_A_NOUN = 25
# Counted in 1960s prose, a word's senses put the beast before the meat and the ball before the game.
# Any of its first few senses places it in these classes, unless the word is frequent and that sense unseen.
CONCRETE = {"food", "fruit", "vegetable", "meat", "drink", "sport", "game", "language", "instrument", "flower"}
CONCRETE |= {name for name in ROOTS if name.endswith(("-instrument", "-game"))}
# And in these, if it has no narrow class otherwise: a glove is worn, but a sailor is no hat.
LAST_RESORT = {"clothing", "garment", "footwear", "headwear", "accessory", "vehicle", "publication"}
FIRST_FEW = 3
FREQUENT = 20


class Synset(NamedTuple):
    words: list[str]
    parents: list[str]
    usages: list[str]


def rows(path: Path) -> Iterator[list[str]]:
    for line in path.read_text(encoding="latin-1").splitlines():
        if not line.startswith(" "):
            yield line.partition(" | ")[0].split()


def read_synset(row: list[str]) -> Synset:
    end = 4 + 2 * int(row[3], 16)
    pointers = list(zip(row[end + 1 :: 4], row[end + 2 :: 4], strict=False))
    parents = [target for kind, target in pointers if kind in ("@", "@i")]
    return Synset(row[4:end:2], parents, [target for kind, target in pointers if kind == ";u"])


class WordNet:
    """The nouns of WordNet, and how often its tagged corpus uses each sense."""

    def __init__(self, folder: Path) -> None:
        self.synsets = {row[0]: read_synset(row) for row in rows(folder / "data.noun")}
        self.senses = {row[0]: row[-int(row[2]) :] for row in rows(folder / "index.noun")}
        self.noun_uses: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self.other_uses: Counter[str] = Counter()
        for key, number, count in rows(folder / "cntlist.rev"):
            lemma, _, kind = key.partition("%")
            if kind.startswith("1"):
                self.noun_uses[lemma][int(number) - 1] += int(count)
            else:
                self.other_uses[lemma] += int(count)
        # The corpus counts "won" under "win", which would leave it looking like nothing but a currency.
        for form, *lemmas in rows(folder / "verb.exc"):
            if form not in lemmas and not self.noun_uses[form]:
                self.other_uses[form] += max(self.other_uses[lemma] for lemma in lemmas)
        self.ancestors = functools.cache(self._ancestors)

    def _ancestors(self, synset: str) -> frozenset[str]:
        return frozenset({synset}).union(*map(self.ancestors, self.synsets[synset].parents))

    def find(self, names: list[str]) -> set[str]:
        return {self.senses[lemma][int(number) - 1] for lemma, number in (name.split(".") for name in names)}

    def likely_senses(self, lemma: str) -> Iterator[tuple[str, bool]]:
        """The senses worth a look, each with whether it is common."""
        uses = self.noun_uses[lemma]
        total = uses.total()
        if self.other_uses[lemma] >= RARELY_A_NOUN * max(total, 0.5):
            return
        for rank, synset in enumerate(self.senses[lemma]):
            spellings = [word for word in self.synsets[synset].words if word.lower() == lemma]
            if all(word.isupper() for word in spellings) and not uses[rank]:
                continue
            common = rank == 0 or uses[rank] >= max(2, COMMON_SHARE * total)
            if common or (rank < FIRST_FEW and (uses[rank] or total < FREQUENT)):
                yield synset, common


def build(wordnet: WordNet) -> dict[str, set[str]]:
    wanted, unwanted = {}, {}
    for name, roots in ROOTS.items():
        wanted[name] = wordnet.find([root for root in roots.split() if root[0] != "-"])
        unwanted[name] = wordnet.find([root[1:] for root in roots.split() if root[0] == "-"])
    offensive = wordnet.find(OFFENSIVE.split())
    members: dict[str, set[str]] = {name: set() for name in ROOTS}
    members["person"].update(PRONOUNS)
    members["drink"].add("water")  # WordNet files its usual sense under chemistry.
    for lemma, senses in wordnet.senses.items():
        if not re.fullmatch(r"[a-z][a-z-]{2,}|tv|ox", lemma) or lemma in FUNCTION_WORDS or lemma in PRONOUNS:
            continue
        if all(offensive.intersection(wordnet.synsets[sense].usages) for sense in senses):
            continue
        found, spare = set(), set()
        for synset, common in wordnet.likely_senses(lemma):
            above = wordnet.ancestors(synset)
            names = {name for name in ROOTS if above & wanted[name] and not above & unwanted[name]}
            found |= names if common else names & CONCRETE
            spare |= names & LAST_RESORT
        for name in found | spare if found <= BROAD.keys() else found:
            members[name].add(lemma)
    return members


def licence(folder: Path) -> str:
    """The notice that heads each of WordNet's files, less its line numbers."""
    lines = (folder / "data.noun").read_text(encoding="latin-1").splitlines()
    return "".join(re.sub(r"^ +\d+ ?", "", line).rstrip() + "\n" for line in lines if line.startswith(" "))


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild English's default semantic classes.")
    parser.add_argument("wordnet", type=Path, help="the folder that holds data.noun")
    folder = parser.parse_args().wordnet
    members = build(WordNet(folder))
    lines = "".join(f"{name}\t{' '.join(sorted(words))}\n" for name, words in members.items())
    (OUTPUT / "classes-en.tsv").write_text(lines, encoding="utf-8", newline="\n")
    credit = "classes-en.tsv is derived from Princeton University's WordNet 3.0, under this licence.\n\n"
    (OUTPUT / "classes-en.LICENSE").write_text(credit + licence(folder), encoding="utf-8", newline="\n")
    print(f"{len(members)} classes of {len(set().union(*members.values()))} words")


if __name__ == "__main__":
    main()
