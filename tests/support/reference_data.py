"""Judging the reference data."""

from tests.support.helpers import pmm


def check(path, setup, *more):
    return pmm("check", path, "--setup", setup, "--json", *more).json["runs"]
