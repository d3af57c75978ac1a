"""The public surface as plain data. Run under a release, this prints the one that tests/released keeps."""

import inspect
import json
from contextlib import suppress

import relaxed


def results():
    """Objects whose types have documented attributes and no public name."""
    tree = relaxed.puiseux(lambda x, y: y**2 - x)
    marks = relaxed.PolynomialRing(relaxed.ZZ, "u")
    return {
        "guess()": relaxed.guess([1] * 20),
        "unknown()": relaxed.unknown(),
        "puiseux()": tree,
        "branch": tree.branches[0],
        "newton_polygon()": relaxed.newton_polygon(lambda x, y: y**2 - x),
        "local_basis()": relaxed.local_basis([-1, 1])[0],
        "PolynomialRing()": marks,
        "mark": marks.gens[0],
    }


def parameters(function):
    """Each as its name, its kind, and its default if it has one. None for what is not called."""
    with suppress(TypeError, ValueError):
        return [
            [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
            for p in inspect.signature(function).parameters.values()
        ]


def surface():
    """For each public name and attribute, its parameters."""
    things = {name: getattr(relaxed, name) for name in relaxed.__all__}
    things |= {f"zealous.{name}": getattr(relaxed.zealous, name) for name in relaxed.zealous.__all__}
    found = {}
    for name, thing in (things | results()).items():
        is_error = inspect.isclass(thing) and issubclass(thing, Exception)
        found[name] = parameters(thing) if name in things and name != "Series" else None
        if is_error:
            found |= {f"{name} is {base.__name__}": None for base in thing.__mro__[1:]}
        elif not inspect.ismodule(thing) and not inspect.isfunction(thing):
            for attribute in dir(thing):
                if not attribute.startswith("_"):
                    member = inspect.getattr_static(thing, attribute)
                    found[f"{name}.{attribute}"] = parameters(member) if inspect.isfunction(member) else None
    return found


if __name__ == "__main__":
    print("{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in surface().items()) + "\n}")
