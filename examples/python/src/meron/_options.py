"""Keywords as the options of the driver, whose table says which there are."""

import os
import reprlib
import textwrap
from collections.abc import Hashable, Mapping, Set
from typing import Any, NoReturn

import numpy as np

from . import _core
from ._lattices import Lattice
from ._models import Model, json_of
from ._site_values import site_values
from ._words import as_number, is_bool, is_list, word

Options = dict[str, list[bytes] | None]

_IS_FLAG = {name: is_flag for name, is_flag, _, _ in _core.option_table()} | {"model": False}


def help_text() -> str:
    """A paragraph for each keyword."""
    return "\n".join(
        textwrap.fill(" ".join(text.split()), width=96, subsequent_indent=" " * 30,
                      initial_indent=f"        {name.replace('-', '_'):22}")
        for name, _, _, text in _core.option_table())


def _refuse_keyword(keyword: str, parameters: Set[str]) -> NoReturn:
    hint = _core.suggest_option(keyword.replace("_", "-").encode("ascii", "replace").decode())
    hint = "see help(meron.run)" if "--help" in hint else hint.replace("-", "_")
    own = f" is none of the model's parameters, {', '.join(sorted(parameters))}, and"
    raise ValueError(f"the option {keyword}{own if parameters else ''} is unknown; {hint}")


def _sizes(value: object) -> list[str]:
    """A tuple of numbers is one size. In any other list each item is one."""
    if not is_list(value) or isinstance(value, tuple) and None not in map(as_number, value):
        value = [value]
    return ["x".join(word("size", extent) for extent in size) if is_list(size)
            else word("size", size) for size in value]


def _wave_vectors(name: str, value: object) -> list[str]:
    """A flat tuple is one wave vector. In any other list each item is one."""
    if not is_list(value) or isinstance(value, tuple) and all(
            not is_list(part) and "," not in str(part) for part in value):
        value = [value]
    return [",".join(word(name, part) for part in wave) if is_list(wave) else word(name, wave)
            for wave in value]


def _model_word(model: object) -> str:
    if isinstance(model, Model | Mapping):
        return json_of(model.to_dict() if isinstance(model, Model) else model)
    return word("model-file", model)


def _words(name: str, value: Any) -> list[str]:
    if hasattr(value, "itertuples"):  # the items of a data frame would be its columns' names
        value = value.to_numpy()
    if isinstance(value, Set):
        value = sorted(value, key=lambda item: (as_number(item) or 0, str(item)))
    if name == "size":
        return _sizes(value)
    if name in ("wave-vectors", "wave-path"):
        return _wave_vectors(name, value)
    if name == "model-file":
        return [_model_word(model) for model in (value if is_list(value) else [value])]
    if name == "set" and isinstance(value, Mapping):
        return [f"{key}={text}" if k == 0 else text for key, values in value.items()
                for k, text in enumerate(_words(str(key), values) or [""])]
    if name == "target-error" and isinstance(value, Mapping):
        return [f"{observable}={word(name, error)}" for observable, error in value.items()]
    if not is_list(value):
        return [word(name, value)]
    items = list(value)
    if any(map(is_list, items)):
        raise ValueError(f"{name} = {reprlib.repr(value)} has lists within a list; give a flat one")
    return [word(name, item) for item in items]


def _replace(given: dict[str, object], old: str, new: Mapping[str, object]) -> None:
    del given[old]
    for name in new.keys() & given.keys():
        raise ValueError(f"{name} does not go with the object that is given as {old}; leave it out")
    given.update(new)


def _unpack_lattice(given: dict[str, object]) -> Lattice | None:
    """Puts the lines of a file of links in the place of a graph."""
    lattice = None
    for name in ["lattice", "links", "link-list"]:
        value = given.get(name)
        if lattice or value is None or isinstance(value, str | bytes | os.PathLike):
            continue
        if name == "lattice" and isinstance(value, list) and all(isinstance(v, str) for v in value):
            continue  # the driver says that names cannot be scanned
        if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
            continue
        if isinstance(value, Lattice):
            lattice = value
            if given.get("first-site", value._first) != value._first:
                raise ValueError("first-site does not go with a Lattice; give it to that")
        else:
            reading: dict[str, Any] = {key.replace("-", "_"): given.pop(key)
                                       for key in ("first-site", "links-format") if key in given}
            lattice = Lattice(value, **reading)
        given.pop("first-site", None)
        _replace(given, name, lattice._options())
    return lattice


def _region(value: Any, lattice: Lattice | None) -> object:
    """A mask or a graph's nodes as the driver's sites."""
    if not is_list(value):
        return value
    items = list(value.flat if isinstance(value, np.ndarray) and value.dtype == bool else value)
    if items and all(map(is_bool, items)):
        if lattice and len(items) != lattice.sites:
            raise ValueError(f"region is a mask of {len(items)} sites; give {lattice.sites}")
        sites = [site for site, inside in enumerate(items) if inside]
        return [lattice._site_words[site] for site in sites] if lattice else sites
    if not lattice:
        return value
    words = dict(zip(lattice.nodes, lattice._site_words))
    for node in items:
        if not isinstance(node, Hashable) or node not in words:
            raise ValueError(f"region has {reprlib.repr(node)}, which is no node of the lattice; "
                             "give some of its nodes")
    return [words[node] for node in items]


def _unpack_models(given: dict[str, object]) -> None:
    """Puts "custom" and the content of a file in the place of each model that is an object."""
    model = given.get("model")
    models = list(model) if is_list(model) else [model]
    files = [one for one in models if isinstance(one, Model | Mapping)]
    if files:
        names = ["custom" if isinstance(one, Model | Mapping) else one for one in models]
        _replace(given, "model", {"model": names, "model-file": files})
    elif is_list(model):
        given["model"] = models


def _with_parameters(keywords: Mapping[str, object]) -> dict[str, object]:
    """The keywords by the driver's names, with those that name a model's parameters under `set`."""
    given = {keyword.replace("_", "-"): value for keyword, value in keywords.items()
             if keyword.replace("_", "-") in _IS_FLAG and value is not None}
    _unpack_models(given)
    unknown = [keyword for keyword in keywords if keyword.replace("_", "-") not in _IS_FLAG]
    files = _words("model-file", given.get("model-file", [])) if unknown else []
    known = {name for file in files for name in Model.load(file).parameters or ()}
    for keyword in unknown:
        if keyword not in known:
            _refuse_keyword(keyword, known)
    values = {keyword: keywords[keyword] for keyword in unknown if keywords[keyword] is not None}
    if values:
        given["set"] = _words("set", given.get("set", [])) + _words("set", values)
    return given


def lattice_options(lattice: object, options: Mapping[str, object]) -> Options:
    """For a question about one lattice, which by default is 4x4."""
    given = options_of({"lattice": lattice, **options})
    if not given.keys() & {"size", "links", "link-list"}:
        given["size"] = [b"4" if lattice in ("chain", "cubic") else b"4x4"]
    return given


def options_of(keywords: Mapping[str, object]) -> Options:
    """None leaves an option out, and False a flag, even if a configuration file has it."""
    given = _with_parameters(keywords)
    for name, file in [("lattice", "links"), ("site-mu", "site-mu-file")]:
        if isinstance(given.get(name), os.PathLike):
            _replace(given, name, {file: given[name]})
    lattice = _unpack_lattice(given)
    if "region" in given:
        given["region"] = _region(given["region"], lattice)
    for name in given.keys() & {"site-mu", "order"}:
        given[name] = site_values(name, given[name], lattice.nodes if lattice else None,
                                  bool(given.keys() & {"links", "link-list"}))

    options: Options = {}
    for name, value in given.items():
        if not _IS_FLAG[name]:
            options[name] = [os.fsencode(text) for text in _words(name, value)]
        elif is_bool(value):
            options[name] = [b"true"] if value else None
        else:
            raise ValueError(f"{name} = {reprlib.repr(value)} is a switch; give True or False")
    return options
