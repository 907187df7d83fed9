"""Writes pointing-reference.json: made-up offsets, and the models that katpoint fits to them."""

import json
from pathlib import Path

import katpoint
import numpy as np

ARCSEC = np.pi / 180 / 3600
# katpoint's parameter for each term, and the sign between the two.
TERMS = {
    "IA": (1, -1), "NPAE": (3, -1), "CA": (4, 1), "AN": (5, 1), "AW": (6, -1), "IE": (7, 1),
    "ECEC": (8, 1), "ECES": (11, 1), "ACEC": (13, 1), "ACES": (14, -1),
    "HECE8": (19, 1), "HESE8": (20, 1),
}  # fmt: skip

random = np.random.default_rng(24)
az, el = np.radians(random.uniform(-180, 180, 60)), np.radians(random.uniform(15, 85, 60))
true = katpoint.PointingModel()
for number, _sign in TERMS.values():
    true[f"P{number}"] = random.uniform(-200, 200) * ARCSEC
sigma = random.uniform(2, 10, (2, 60)) * ARCSEC
delta = np.array(true.offset(az, el)) + sigma * random.normal(size=(2, 60))


def fit(terms, is_weighted):
    numbers = [TERMS[term][0] for term in terms]
    errors = sigma if is_weighted else (None, None)
    values, _ = katpoint.PointingModel().fit(az, el, *delta, *errors, numbers, keep_disabled_params=True)
    model = {term: TERMS[term][1] * values[TERMS[term][0] - 1] / ARCSEC for term in terms}
    return {"isWeighted": is_weighted, "model": model}


usual = ["IA", "CA", "NPAE", "AN", "AW", "IE"]
reference = {
    "rows": np.degrees([az, el, *delta, *sigma]).T.round(10).tolist(),
    "fits": [fit(terms, weighs) for terms in (["IA", "IE"], usual, TERMS) for weighs in (False, True)],
}
Path(__file__).with_name("pointing-reference.json").write_text(json.dumps(reference) + "\n")
