"""The library's folder: one SQLite file for each database, read without being held in memory."""

import contextlib
import functools
import os
import sqlite3
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import platformdirs

from sere.models.core.errors import InputError

VARIABLE = "SERE_LIBRARY"
FORMAT = 1
HOW_TO_GET = (
    "There is no library of published matrices here yet. Download a release of COMPADRE (plants) or COMADRE "
    "(animals) from compadre-db.org, and run: sere library add FILE.RData"
)

# Searched fields have a folded copy, named with an underscore.
SEARCHED = ("species", "family", "growth_form", "country", "treatment")
TEXTS = (*SEARCHED, "common_name", "study", "population", "citation", "doi", "composite", "period", "faults")
NUMBERS = ("stages", "time_step", "seasonal", "usable", "start_year", "start_month")
RESULTS = ("yearly_growth_rate", "net_reproductive_rate", "generation_time", "life_expectancy")
LISTED = ("matrix_id", *TEXTS, *NUMBERS, *RESULTS)
SCHEMA = f"""
PRAGMA user_version = {FORMAT};
CREATE TABLE release (database, version);
CREATE TABLE matrices (matrix_id INTEGER PRIMARY KEY, {", ".join(LISTED[1:])}, _{", _".join(SEARCHED)}, _any);
CREATE TABLE entries (matrix_id INTEGER PRIMARY KEY, stage_names, whole, survival, births);
"""
_SYNONYMS = {"fire": ("fire", "burn"), "burn": ("fire", "burn"), "grazing": ("graz",)}
MOST_WORDS = 12


@functools.cache
def _usual_folder() -> Path:
    """Looked up once, since every cache key needs the library's `stamp`."""
    return platformdirs.user_data_path("sere", False) / "library"


def folder() -> Path:
    return Path(os.environ.get(VARIABLE) or _usual_folder()).expanduser()


def files() -> list[Path]:
    return sorted(folder().glob("*.sqlite"))


def stamp() -> str:
    """Changes whenever the library does."""
    return " ".join(f"{path}:{path.stat().st_mtime_ns}" for path in files())


def folded(text: str) -> str:
    """In lower case and without accents, for searching."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if letter.isprintable() and not unicodedata.combining(letter))


def rows(query: str, values: Sequence[Any] = ()) -> Iterator[sqlite3.Row]:
    """The query's rows in every database of the library."""
    for path in files():
        try:
            with contextlib.closing(
                sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
            ) as database:
                database.row_factory = sqlite3.Row
                if database.execute("PRAGMA user_version").fetchone()[0] != FORMAT:
                    raise sqlite3.DatabaseError
                found = database.execute(query, values).fetchall()
        except sqlite3.DatabaseError:
            raise InputError(
                f"The library's file {path.name} cannot be read. Add its release again."
            ) from None
        yield from found


def releases() -> pd.DataFrame:
    """Each database in the library, with its version and how many matrices and species it has."""
    query = "SELECT database, version, COUNT(*), COUNT(DISTINCT species) FROM release, matrices"
    return pd.DataFrame(map(tuple, rows(query)), columns=["database", "version", "matrices", "species"])


def _where(words: str, fields: dict[str, str]) -> tuple[str, list[str]]:
    clauses = ["1"]
    values: list[str] = []
    for name, text in {"any": words, **fields}.items():
        for word in folded(text).replace(",", " ").split()[:MOST_WORDS]:
            forms = _SYNONYMS.get(word, (word,))
            clauses.append("(" + " OR ".join([f"instr(_{name}, ?)"] * len(forms)) + ")")
            values += forms
    return " AND ".join(clauses), values


def count(words: str = "", **fields: str) -> int:
    where, values = _where(words, fields)
    return sum(row[0] for row in rows(f"SELECT COUNT(*) FROM matrices WHERE {where}", values))


def search(
    words: str = "",
    *,
    species: str = "",
    family: str = "",
    growth_form: str = "",
    country: str = "",
    treatment: str = "",
    most: int | None = None,
) -> pd.DataFrame:
    """A row for each matrix that has every word: anywhere, or in the field named.

    Case and accents are ignored.
    """
    if not files():
        raise InputError(HOW_TO_GET)
    where, values = _where(
        words, dict(zip(SEARCHED, (species, family, growth_form, country, treatment), strict=True))
    )
    order = [
        "species",
        "study",
        "citation",
        "population",
        "treatment",
        "start_year",
        "start_month",
        "matrix_id",
    ]
    query = f"SELECT {', '.join(LISTED)} FROM matrices WHERE {where} ORDER BY {', '.join(order)} LIMIT ?"
    found = pd.DataFrame(map(tuple, rows(query, [*values, -1 if most is None else most])), columns=LISTED)
    found = found.astype(dict.fromkeys(("time_step", "start_year", "start_month", *RESULTS), float))
    return found.sort_values("species", kind="stable", ignore_index=True)[:most]


def choices(field: str) -> list[str]:
    """The values that one of the searched fields takes."""
    found = (
        row[0].split("; ") for row in rows(f"SELECT DISTINCT {SEARCHED[SEARCHED.index(field)]} FROM matrices")
    )
    return sorted({value for values in found for value in values} - {""})


def populations() -> pd.DataFrame:
    """Each population and treatment's median generation time and growth, over its matrices that have them."""
    columns = [
        "species",
        "study",
        "population",
        "treatment",
        "matrix_id",
        "generation_time",
        "yearly_growth_rate",
    ]
    query = (
        f"SELECT {', '.join(columns)} FROM matrices WHERE generation_time > 0 AND time_step > 0 AND NOT "
        "seasonal"
    )
    table = pd.DataFrame(map(tuple, rows(query)), columns=columns)
    measures = {"matrix_id": "first", "generation_time": "median", "yearly_growth_rate": "median"}
    return table.groupby(columns[:4], as_index=False).agg(measures)
