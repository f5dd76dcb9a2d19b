"""Instances: the built-in problems, file readers and writers, generators and public sets."""

from importlib.resources import files

DATA = files(__name__) / "data"
