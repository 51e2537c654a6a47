"""Keeps setuptools' working files out of this folder, which may be read-only. pyproject.toml has the rest."""

from tempfile import TemporaryDirectory

from setuptools import setup

with TemporaryDirectory() as scratch:
    setup(options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}})
