"""How often `multi-region` finds a change of activation energy in synthetic tests, and how often it invents one.

    python scripts/simulate_regions.py [RUNS]

Each run has 40 tests with a scatter of 0.08 in lg hours; where Q changes, at least 10 lie in each region.
"""

import sys
import warnings

import numpy as np

import creeplife

LG_PER_KJ = 1000 / (8.314462618 * np.log(10))
TESTS, SCATTER, BETWEEN_HEATS = 40, 0.08, 0.2


def planes(join, *laws, knee_h=2000):
    """Power laws (n, Q) that meet at 100 MPa and 650 °C. Gives lg hours, and whether the first law rules."""

    def truth(kelvin, stress):
        warmth = LG_PER_KJ * (1 / kelvin - 1 / 923.15)
        lives = np.array([np.log10(knee_h * (100 / stress) ** n) + q * warmth for n, q in laws])
        return join(lives, axis=0), join(lives, axis=0) == lives[0]

    return truth


def one_q(of_ratio):
    """Q is 400 kJ/mol throughout, and lg life is a function of stress over 100 MPa."""
    return lambda kelvin, stress: (
        3.3 + of_ratio(stress / 100) + 400 * LG_PER_KJ * (1 / kelvin - 1 / 923.15),
        None,
    )


def larson_miller(kelvin, stress):
    return (26_000 + 1_000 * np.log10(stress) - 1_500 * np.log10(stress) ** 2) / kelvin - 20, None


# Name: (truth, the true Q of the short and the long lives).
MATERIALS = {
    "410 to 210, n 7 to 2": (planes(np.min, (7, 410), (2, 210)), (410, 210)),
    "410 to 210, n 8 to 4": (planes(np.min, (8, 410), (4, 210)), (410, 210)),
    "410 to 210, n 6 throughout": (planes(np.min, (6, 410), (6, 210)), (410, 210)),
    "360 to 430, n 7 to 9": (planes(np.max, (7, 360), (9, 430)), (360, 430)),
    "360 to 430, n 7 throughout": (planes(np.max, (7, 360), (7, 430)), (360, 430)),
    "one Q, straight": (one_q(lambda r: -7 * np.log10(r)), None),
    "one Q, parabola": (one_q(lambda r: -7 * np.log10(r) - 3 * np.log10(r) ** 2), None),
    "one Q, sinh": (one_q(lambda r: -4 * np.log10(np.sinh(1.5 * r) / np.sinh(1.5))), None),
    "one Q, n 9 to 3": (one_q(lambda r: np.minimum(-9 * np.log10(r), -3 * np.log10(r))), None),
    "one Q, S-shaped": (one_q(lambda r: -6 * np.log10(r) - 0.3 * np.tanh(8 * np.log10(r))), None),
    "Larson-Miller": (larson_miller, None),
}
# Name: (temperatures in °C, whether lives are planned evenly, heats, whether each heat has its own lives).
PLANS = {
    "4 isotherms, even": ((600, 650, 700, 750), True, 1, False),
    "5 isotherms, random": ((550, 600, 650, 700, 750), False, 1, False),
    "3 isotherms, 4 heats": ((600, 650, 700), False, 4, False),
    "4 isotherms, heats by life": ((575, 625, 675, 725), False, 4, True),
}


def simulate(truth, plan, rng):
    temperatures_c, even, heats, by_life = plan
    celsius = np.sort(np.resize(temperatures_c, TESTS))
    stresses = np.geomspace(1500, 8, 800)
    lines = {value: np.maximum.accumulate(truth(value + 273.15, stresses)[0]) for value in temperatures_c}
    while True:
        aims = np.resize(np.linspace(1.5, 4.7, 10), TESTS) if even else rng.uniform(1.5, 4.7, TESTS)
        stress = np.array([np.interp(aim, lines[c], stresses) for aim, c in zip(aims, celsius, strict=True)])
        lg_time, first = truth(celsius + 273.15, stress)
        if first is None or 10 <= first.sum() <= TESTS - 10:
            break
    heat = np.argsort(np.argsort(aims)) * heats // TESTS if by_life else np.arange(TESTS) % heats
    lg_time = lg_time + rng.normal(0, BETWEEN_HEATS, heats)[heat] + rng.normal(0, SCATTER, TESTS)
    return {"heat": heat.astype(str), "temperature_C": celsius, "stress_MPa": stress, "time_h": 10**lg_time}


def energies(truth, plan, runs):
    """Q of the first and the last region, in each run."""
    found = []
    for seed in range(runs):
        constants = creeplife.fit(
            simulate(truth, plan, np.random.default_rng(seed)), "multi-region"
        ).parameters
        found.append([constants[f"Q{i}_kj_per_mol"] for i in (1, int(constants["regions"]))])
    return np.array(found)


def score(material, plan, runs):
    """The share of runs that find the change (or claim one), and the worse Q's error in the median run."""
    truth, true_q = MATERIALS[material]
    found = energies(truth, PLANS[plan], runs)
    change = np.sign(found[:, 1] - found[:, 0])
    if true_q is None:
        return np.mean(change != 0), None
    return np.mean(change == np.sign(true_q[1] - true_q[0])), np.median(
        np.abs(found / true_q - 1).max(axis=1)
    )


def main(runs):
    print(f"| Truth | {' | '.join(PLANS)} |\n|{'---|' * (len(PLANS) + 1)}")
    for material in MATERIALS:
        scores = [score(material, plan, runs) for plan in PLANS]
        cells = [
            f"{100 * rate:.1f} %" + ("" if error is None else f" ({100 * error:.0f} %)")
            for rate, error in scores
        ]
        print(f"| {material} | {' | '.join(cells)} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", creeplife.DataWarning)
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
