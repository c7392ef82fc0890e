"""Small logs whose right answers are known by construction, and ways to analyse them."""

import math

import pilewatch

AREA = math.pi * 0.25**2
ACIP = '[pile]\nkind = "acip"\ndiameter = "500 mm"\ndesign_depth = "6 m"\n'
DRIVEN = '[pile]\nkind = "driven"\n'
GROUT = AREA * (2 + 1.25 * 6)


def rig_samples(pause=0):
    """Yield seconds, metres, litres and bar: down 6 m, a head of 2 m, and up with a factor of 1.25."""
    for second in range(256 + pause):
        t = second if second < 180 else max(second - pause, 180)
        lifted, pumping = min(max(t - 100, 0) * 0.04, 6), 60 < t <= 250 and not 180 < second <= 180 + pause
        grout = AREA * (min(max(t - 60, 0), 40) / 20 + 1.25 * lifted)
        depth = min(0.1 * max(t - 3, 0) * 60 / 57, 6) - lifted
        yield second, round(depth, 3), round(1e3 * grout, 2), round(pumping * (5 + math.sin(t) / 5), 2)


def csv_of(*rows, delimiter=","):
    def cell(value):
        text = str(value)
        return '"' + text.replace('"', '""') + '"' if '"' in text or delimiter in text else text

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def analyse(folder, content, job, name="log.csv", **beside):
    for file, data in {
        name: content,
        "job.toml": job,
        **{k.replace("_", "."): v for k, v in beside.items()},
    }.items():
        (folder / file).write_bytes(data.encode() if isinstance(data, str) else data)
    return pilewatch.analyze(folder / name, folder / "job.toml")


def said(results):
    findings = (finding["message"] for pile in results["piles"] for finding in pile["findings"])
    return " | ".join([*results["warnings"], *findings])
