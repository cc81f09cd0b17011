"""Looks into a bench's or a plant's database without the code under test."""

import re
import sqlite3
from contextlib import closing

from sqlalchemy import NullPool, create_engine, inspect
from sqlmodel import SQLModel

from qcstation.records import tables  # noqa: F401  (fills SQLModel.metadata)

TABLES = ["head", "batch", "reading", "piece", "event"]

COPY_A_READING = (
    "INSERT INTO reading (station, seq, time, hash, batch, piece, characteristic, point, verdict,"
    " source, raw, operator) SELECT station, -1, time, hash, batch, piece, characteristic, point,"
    " verdict, '{source}', raw, operator FROM reading LIMIT 1"
)


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def at_bench(*databases):
    """Every row of these files, by table."""
    rows = {table: set() for table in TABLES}
    for database in databases:
        with closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
            for table in TABLES:
                rows[table] |= set(connection.execute(f"SELECT * FROM {table}"))
    return rows


def at_plant(plant):
    """Every row of the plant, by table."""
    with plant.connect() as connection:
        return {table: set(connection.execute(f"SELECT * FROM {table}")) for table in TABLES}


def create_from_models(url):
    """Fills an empty database with the tables that tables.py describes."""
    SQLModel.metadata.create_all(create_engine(url, poolclass=NullPool))


def schema_of(url):
    """The columns, keys, indexes and checks of each table, in terms that suit both databases."""
    database = inspect(create_engine(url, poolclass=NullPool))
    return {
        table: {
            "columns": [
                (column["name"], _kind_of(column["type"], url), column["nullable"])
                for column in database.get_columns(table)
            ],
            "key": set(database.get_pk_constraint(table)["constrained_columns"]),
            "references": [
                (key["constrained_columns"], key["referred_table"], key["referred_columns"])
                for key in database.get_foreign_keys(table)
            ],
            "indexes": {
                index["name"]: (index["column_names"], bool(index["unique"]))
                for index in database.get_indexes(table)
            },
            "checks": sorted(
                _words_of(check["sqltext"]) for check in database.get_check_constraints(table)
            ),
        }
        for table in TABLES
    }


def _kind_of(column_type, url):
    """VARCHAR and TEXT are alike everywhere, but only in SQLite are all integers alike."""
    if column_type.python_type is int and not url.startswith("sqlite"):
        return str(column_type)
    return column_type.python_type


def _words_of(check):
    """A check without the casts and brackets that PostgreSQL adds."""
    return re.findall(r"[\w'<>=]+", re.sub(r"::(text|character varying)", "", check))
