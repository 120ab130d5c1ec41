"""Result folders that are written straight from chosen numbers, so that every answer is known."""

import csv

import numpy as np

from eegbands.arrays import known_mean

BANDS = {"alpha": (8, 13), "beta": (13, 30)}


def write_csv(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)


def recording(name, decibels, channels=("O1", "O2"), *, seconds=60, statuses=(), edges=BANDS, **columns):
    """`decibels` is channels × bands, or a dict of those by condition. `columns` go into recordings.csv."""
    by_condition = decibels if isinstance(decibels, dict) else {"all": decibels}
    shape = (len(channels), len(BANDS))
    return {
        "row": {"recording": name, "status": "ok", "reference": "average", "kept_share": 0.9, **columns},
        "decibels": {key: np.broadcast_to(own, shape).astype(float) for key, own in by_condition.items()},
        "statuses": dict.fromkeys(channels, "used") | dict(statuses),
        "seconds": seconds,
        "edges": edges,
    }


def write_run(folder, recordings, baseline=None):
    """The region `mine` holds every channel. `peak_alpha` is 10 Hz plus a tenth of alpha's dB."""
    power, measures, channels = [], [], []
    for own in recordings:
        name, names = own["row"]["recording"], list(own["statuses"])
        channels += [{"recording": name, "channel": key, "status": value} for key, value in own["statuses"].items()]
        for condition, decibels in own["decibels"].items():
            place, linear = {"recording": name, "condition": condition}, 10 ** (decibels / 10)
            before = {key.lower(): values for key, values in own["decibels"].items()}.get(baseline, np.nan)
            change = 100 * (linear / 10 ** (before / 10) - 1)
            for (row, column), value in np.ndenumerate(decibels):
                band, (low, high) = list(own["edges"].items())[column]
                cells = {"power_db": value, "power_uv2": linear[row, column], "change_percent": change[row, column]}
                cells["relative_power"] = linear[row, column] / linear[row].sum()
                cells = {key: number if np.isfinite(number) else "" for key, number in cells.items()}
                where = {"channel": names[row], "band": band, "low_hz": low, "high_hz": high}
                power.append(place | where | cells | {"seconds_used": own["seconds"]})
            found = [("peak_alpha", site, 10 + decibels[row, 0] / 10, "Hz") for row, site in enumerate(names)]
            found.append(("peak_alpha", "mine", 10 + known_mean(decibels[:, 0]) / 10, "Hz"))
            found.append(("alpha_beta_ratio", "mine", np.divide(*known_mean(linear)), "ratio"))
            for band, values in zip(BANDS, linear.T, strict=True):
                found.append((f"power_{band}", "mine", known_mean(values), "uV^2"))
                found.append((f"relative_{band}", "mine", known_mean(values) / known_mean(linear).sum(), "share"))
                percent = 100 * (values[1] - values[0]) / (values[1] + values[0])
                found += [(f"asymmetry_{band}", site, percent, "%") for site in ("/".join(names[:2]), "mine")]
            measures += [
                place | {"measure": measure, "site": site, "value": value if np.isfinite(value) else "", "unit": unit}
                for measure, site, value, unit in found
            ]
    folder.mkdir(parents=True, exist_ok=True)
    tables = {"bandpower": power, "measures": measures, "channels": channels}
    for table, rows in (tables | {"recordings": [own["row"] for own in recordings]}).items():
        write_csv(folder / f"{table}.csv", rows)
    every = list(dict.fromkeys(row["channel"] for row in channels))
    (folder / "settings.toml").write_text(f'baseline = "{baseline}"' * bool(baseline) + f"\n[regions]\nmine = {every}")
    return folder
