"""Write the bundled synthetic log of a superheater tube. It is made up, and comes from no plant."""

import numpy as np

from creeplife.examples import FOLDER

STEP_H = 6
START, END = np.datetime64("2019-01-01T00:00"), np.datetime64("2025-01-01T00:00")


def log_lines(seed=4569):
    rng = np.random.default_rng(seed)
    stamps = np.arange(START, END, np.timedelta64(STEP_H, "h"))
    day = np.arange(len(stamps)) * STEP_H / 24

    def during(first, days):
        return (stamps >= np.datetime64(first)) & (stamps < np.datetime64(first) + np.timedelta64(days, "D"))

    # Oxide slowly warms the metal, and nights run at part load.
    night = np.arange(len(stamps)) % 4 == 0
    temperature_c = 606 + day / 365 + 4 * np.sin(day / 58.1) - 14 * night + rng.normal(0, 3.5, len(day))
    pressure_bar = 180 - 22 * night + rng.normal(0, 2, len(day))
    temperature_c += 30 * during("2022-02-03", 24)  # a misfiring burner
    for year in range(2019, 2025):
        outage = np.flatnonzero(during(f"{year}-06-10", int(rng.integers(20, 40))))
        temperature_c[outage], pressure_bar[outage] = 25, 0
        temperature_c[outage[[0, -1]]], pressure_bar[outage[[0, -1]]] = (310, 420), (20, 70)

    rows = [
        [str(stamp).replace("T", " "), f"{celsius:.0f}", f"{bar:.0f}"]
        for stamp, celsius, bar in zip(stamps, temperature_c, pressure_bar, strict=True)
    ]
    for i in np.flatnonzero(during("2020-09-14", 5)):
        rows[i][1] = "Bad"
    for i in rng.choice(len(rows), 12, replace=False):
        rows[i][2] = ""
    rows[5000][1] = "9999"
    kept = [row for row, lost in zip(rows, during("2023-11-06", 9), strict=True) if not lost]
    kept[3000:3000] = kept[2996:3000]  # two exports that overlap
    return [
        "# Synthetic log of a superheater tube",
        "timestamp,temperature_C,pressure_bar",
        *map(",".join, kept),
    ]


if __name__ == "__main__":
    (FOLDER / "superheater-synthetic.csv").write_text(
        "\n".join(log_lines()) + "\n", encoding="utf-8", newline="\n"
    )
