"""Words of the code in the manifest, from the galois package, and the stalls that they are sent with."""

import json
import os
import random
from collections.abc import Iterator
from pathlib import Path

import galois

FACTS = json.loads(Path(os.environ["MANIFEST"]).read_text())["code"]
Q, N, K, T = (FACTS[key] for key in "qnkt")

Word = list[int]


def reference_code() -> galois.BCH | galois.ReedSolomon:
    """The code at its full length; galois shortens it to fit the words that it is given."""
    field = galois.GF(2 ** FACTS["m"], irreducible_poly=FACTS["poly"], compile="python-calculate")
    roots = {"d": FACTS["d"], "alpha": field(FACTS["alpha"]), "c": FACTS["first_root"]}
    if Q == 2:
        return galois.BCH(field.order - 1, extension_field=field, **roots)
    return galois.ReedSolomon(field.order - 1, field=field, **roots)


CODE = reference_code()


def random_codeword() -> Word:
    return [int(symbol) for symbol in CODE.encode([random.randrange(Q) for _ in range(K)])]


def damaged(word: Word, errors: int) -> Word:
    places = set(random.sample(range(N), errors))
    return [symbol ^ random.randrange(1, Q) if i in places else symbol for i, symbol in enumerate(word)]


def stalls() -> Iterator[bool]:
    while True:
        yield random.random() < 0.3
