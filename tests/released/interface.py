"""The public interface as data, in the form that `interface.json` holds."""

import dataclasses
import inspect
import re
import subprocess
import sys

import samplers

COMMANDS = ["samplers draw", "samplers check", "samplers posterior", "explorer"]


def parameters(function):
    """[name, kind, default as text] for each parameter."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(name):
    """The parameters of an exported name, under "", and of each of its public members."""
    thing = getattr(samplers, name)
    if not inspect.isclass(thing):
        return {"": parameters(thing)}
    made_by_users = issubclass(thing, Exception) or hasattr(thing, "sample")
    found = {"": parameters(thing)} if made_by_users else {}
    if dataclasses.is_dataclass(thing):
        found |= {field.name: [] for field in dataclasses.fields(thing)}
    for key, member in inspect.getmembers(thing):
        if not hasattr(Exception, key):
            found[key] = parameters(member) if inspect.isfunction(member) else []
    return {key: value for key, value in found.items() if not key.startswith("_")}


def flags(command):
    words = [sys.executable, "-m", *command.split(), "--help"]
    usage = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", usage.split("\n\n")[0])))
