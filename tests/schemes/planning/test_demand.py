import json
import random
from collections import Counter
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest

from qcstation.schemes.planning.demand import Normal, Samples, demand, mix_of_distributions
from qcstation.schemes.scheme_file import load_scheme
from qcstation.schemes.selection import OutsideScheme, select

from support.schemes import MAIN, ROD, loaded, saved

CENTRED = ["--housing-mean", 50.009, "--housing-sigma", 0.003]
CENTRED += ["--journal-mean", 46.009, "--journal-sigma", 0.003]


def test_normal_distributions_against_the_normal_table(qc):
    shown = json.loads(
        qc("scheme", "demand", "iso13778-4", "--count", 10_000, *CENTRED, "--json").stdout
    )
    # Grades lie at ±1σ and ±3σ: shares 0.15773, 0.68454 and 0.15773 of the 99.73 % inside.
    outer, middle = 0.15773, 0.68454
    shares = [outer**2, 2 * outer * middle, 2 * outer**2 + middle**2, 2 * outer * middle, outer**2]
    expected = [grade["expected"] for grade in shown["grades"].values()]
    assert expected == pytest.approx([20_000 * share for share in shares], abs=2)
    assert sum(expected) == 20_000
    assert shown["outside"] == pytest.approx(1 - 0.9973**2, abs=1e-5)
    # Twice the binomial's mean plus 1.645 standard deviations: 2 x (248.8 + 25.6).
    assert shown["grades"]["A"]["cover"] == 549


@pytest.mark.parametrize(
    "load",
    [
        lambda: load_scheme("iso13778-5"),
        lambda: load_scheme("iso13778-6"),
        lambda: loaded(MAIN),
        lambda: loaded(
            MAIN, "resolution = 0.001", "resolution = { wall = 1e-3, difference = 1e-3 }"
        ),
        lambda: loaded(ROD.replace("0.026", "0.020"), "lower = 50.006", "lower = 50.003"),
    ],
)
def test_samples_equal_trying_every_housing_with_every_journal(load):
    scheme, chance = load(), random.Random(1)
    bores, shafts = (
        [part.span.lower + 250 * chance.randint(-4, 76) for _ in range(50)]
        for part in (scheme.housing, scheme.journal)
    )
    met = Counter()
    for housing, journal in product(bores, shafts):
        with suppress(OutsideScheme):
            met[select(scheme, housing, journal).choices] += 1
    mix = mix_of_distributions(scheme, Samples(bores), Samples(shafts))
    assert +Counter({choices: round(share * 2500) for choices, share in mix.items()}) == met


def test_bands_of_difference_follow_the_normal_of_the_difference():
    scheme = loaded(MAIN, "resolution = 0.001", "resolution = { wall = 1e-3, difference = 1e-3 }")
    mix = mix_of_distributions(scheme, Normal(52_008_000, 600), Normal(47_997_500, 800))
    # The difference is 4.0105 with σ 1 µm, and the low band ends at 4.0115.
    assert demand(scheme, mix, 10_000).needs[0].expected == pytest.approx(2 * 8413, abs=6)


def test_measured_sets_against_stock(qc):
    Path("sets.csv").write_text("id,housing,journal\n1,50.003,46.003\n2,50.009,46.003\n3,51,46\n")
    Path("stock.csv").write_text("grade,count\nA,100\nB,100\nC,150\n")
    command = ["scheme", "demand", "iso13778-5", "--sets", "sets.csv", "--stock", "stock.csv"]
    assert "for 2 sets" in qc(*command).stdout
    shown = json.loads(qc(*command, "--count", 200, "--json").stdout)
    assert {name: (g["expected"], g["short"]) for name, g in shown["grades"].items()} == {
        "A": (0, 0),
        "B": (300, 200),
        "C": (100, 0),
    }
    assert shown["served"] == 166  # 17 of B+B, 83 of A+C and 66 of B+C
    assert shown["outside"] == pytest.approx(1 / 3, abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["iso13778-5", *CENTRED], "--count"),
        (["iso13778-5", "--count", 5, *CENTRED[:4]], "--journal-mean"),
        (["iso13778-5", "--count", 5, *CENTRED[:-1], 0], "--journal-sigma: A standard deviation"),
        (["iso13778-5", "--count", 5, *CENTRED[:-1], 300], "Next to no set"),
        (["iso13778-5", "--sets", "sets.csv", *CENTRED], "Keep one"),
        (["plant.toml", "--count", 5, *CENTRED], "fails its check"),
    ],
)
def test_refusals(qc, arguments, said):
    saved(ROD, "lower = 50.006", "lower = 50.007")
    result = qc("scheme", "demand", *arguments)
    assert result.returncode == 2
    assert said in result.stderr
