"""A damaged file of links or equipment is refused by its name, or gives only what it names."""

import random
from pathlib import Path

import numpy as np
import pytest

from alphamst_cli import Equipment, Rules, load_instance
from alphamst_cli.readers.equipment import read_equipment
from alphamst_cli.readers.links import read_rules
from alphamst_cli.readers.source.name import Reading
from tests.readers.village import CLEAR, LINK_FILES, LONGITUDES, NAMES, hear, links, write

SCRAPS = [*'\n\n,,;\t "#<>{}[]:-01', "null", "Alder", "", "", "9" * 30, "<edge/>", "<data/>", "<key/>", "²"]
SELECTORS = ["", "", "", "#1,2", "#3>0", "#path=clear", "#2!=x", "#to,from", "#name=", "#Masts"]
EQUIPMENT = "id,angle,antennas,gateway,path\nAlder,60,2,yes,clear\nBirch,,1,,x\n3,pi,,no,x\n"


@pytest.mark.parametrize("rounds", [150, pytest.param(5000, marks=pytest.mark.long)])
def test_damaged_files(folder, rounds):
    generator = random.Random(0)
    paths = [path for path in sorted(LINK_FILES.iterdir()) if path.suffix not in (".xlsx", ".kmz")]
    texts = [*map(Path.read_text, paths), *[EQUIPMENT] * 8]
    instances = [load_instance("sites.csv", columns=columns) for columns in (None, "id=")]

    def read(name, instance, reading):
        return [
            hear(lambda: read_rules(Rules(require=name), instance, reading)),
            hear(lambda: read_equipment(Equipment(sites=name), instance, 1.0, reading)),
            hear(lambda: load_instance(name, skip_missing=reading.skip_missing)),
        ]

    read_counts = np.zeros(3)
    for _ in range(rounds):
        text = generator.choice(texts)
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(text) + 1)
            text = text[:at] + generator.choice(SCRAPS) + text[at + generator.choice([0, 1, 5, 40, 999]) :]

        name = write(text) + generator.choice(SELECTORS)
        instance = generator.choice(instances)
        rules, _, sites = heard = read(name, instance, Reading(skip_missing=generator.random() < 0.5))
        for value, said in heard:
            assert value is not None or "refused: file.csv" in said, text
        read_counts += [value is not None for value, _ in heard]

        if sites.value is not None and isinstance(sites.value.ids[0], str):
            assert all(site[:4] in text for site in sites.value.ids), text
        if rules.value is not None and instance is instances[0]:
            for row in rules.value.required.ravel():
                assert NAMES[row].lower() in text.lower() or f"{LONGITUDES[row]:.3f}"[:4] in text, text

    assert (read_counts > rounds / 50).all()


@pytest.mark.parametrize("name", ["clear.csv", "network.graphml", "links.json"])
def test_a_file_that_is_cut_short_gives_no_other_link(folder, name):
    text = Path(name).read_text()
    assert links(name).value == CLEAR
    for length in range(0, len(text), len(text) // 40):
        found, said = links(write(text[:length]))
        assert "refused: file.csv" in said if found is None else set(found) <= set(CLEAR)
