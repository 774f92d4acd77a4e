"""What the project offers its users, a line for each thing. Run it to pin what is new."""

import inspect
import json
import warnings
from pathlib import Path

import click
import occurrence
import pandas as pd
from click.testing import CliRunner
from occurrence._cli import main
from occurrence._report.paths import CHECKOUT
from occurrence._report.scripts import SCRIPTS, declared

PINNED = Path(__file__).with_name("interface.txt")


def with_arguments(name, thing):
    yield name
    if inspect.isroutine(thing) or (inspect.isclass(thing) and not issubclass(thing, Exception)):
        for i, argument in enumerate(inspect.signature(thing).parameters.values()):
            position = f" at {i}" if argument.kind is argument.POSITIONAL_OR_KEYWORD else ""
            yield f"{name}({argument.name}{position})"


def python():
    survey = occurrence.read_catalogue()
    rates = occurrence.estimate(survey, by="group")
    plan = occurrence.plan(survey, rms="2 uJy", hours=1)
    objects = {
        "survey": survey,
        "rates": rates,
        "prior": rates.prior,
        "posterior": rates["all"],
        "difference": occurrence.Difference(rates["M"], rates["L"]),
        "detection": occurrence.DetectionRate(survey.detected),
        "trend": occurrence.fit_trend(survey, "spt"),
        "relation": occurrence.fit_relation(survey, "spt"),
        "preview": survey.preview(),
        "plan": plan,
        "fit": occurrence.refit(rates)["all"],
        "brighter": occurrence.brighter(survey),
        "models": occurrence.compare_models(rates),
        "by_prior": occurrence.compare_priors(survey, "km"),
        "follow_up": occurrence.FollowUp(rates),
        "report": object.__new__(occurrence.Report),
        "validation": occurrence.paper.validate(trials=1),
    }
    for prefix, module in (("python ", occurrence), ("python paper.", occurrence.paper)):
        for name in module.__all__:
            thing = getattr(module, name)
            # These are for annotations: users get them from functions.
            is_returned = inspect.isclass(thing) and (
                issubclass(
                    thing,
                    occurrence.Result | occurrence.Survey | occurrence.Prior | occurrence.FitBounds,
                )
            )
            yield from with_arguments(prefix + name, None if is_returned else thing)
    for prefix, thing in objects.items():
        lacks = "log_evidence" if prefix == "fit" else None
        for name in (name for name in dir(thing) if not name.startswith("_") and name != lacks):
            yield from with_arguments(f"{prefix}.{name}", getattr(thing, name))
    frames = {
        "objects": survey.objects,
        "table": rates.table(),
        "targets": plan.targets,
        "brighter_than": occurrence.brighter_than(survey),
        "luminosity_function": objects["fit"].luminosity_function(),
        "simulate": occurrence.simulate(sizes=[5], rates=[0.5], trials=2),
    }
    yield from (f"column {name} {column}" for name, frame in frames.items() for column in frame)


def keys(prefix, value):
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else ():
            yield f"{prefix}.{key}"
            yield from keys(f"{prefix}.{key}", inner)


def commands():
    context = click.Context(main)
    for name in main.list_commands(context):
        for option in main.get_command(context, name).get_params(context):
            yield from (f"command {name} {flag}" for flag in option.opts if flag.startswith("--"))
    for name, *words in (
        ["rate", "--by=group"],
        ["rate", "--prior=fit:1e12"],
        ["brighter", "--by=group"],
        ["show"],
        ["trend", "--against=spt"],
        ["plan", "--rms=2 uJy", "--hours=1"],
        ["simulate", "--sizes=5", "--rates=0.5", "--trials=2", "--workers=1"],
    ):
        result = CliRunner().invoke(main, [name, *words, "--json"])
        yield from keys(f"json {name}", json.loads(result.stdout))


def files():
    yield from (f"notebook {s.stem} {name}" for s in SCRIPTS.values() for name in declared(s))
    for path in [*CHECKOUT.glob("figures/[!.]*"), *CHECKOUT.glob("tables/[!.]*")]:
        name = path.relative_to(CHECKOUT).as_posix()
        yield f"file {name}"
        if path.suffix == ".csv":
            yield from (f"column {name} {column}" for column in pd.read_csv(path))
    yield from (f"macro {name}" for name in pd.read_csv(CHECKOUT / "tables/numbers.csv")["macro"])


def offered():
    return {*python(), *commands(), *files()}


def pinned():
    return set(PINNED.read_text("utf-8").splitlines())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    PINNED.write_text("".join(f"{line}\n" for line in sorted(pinned() | offered())), "utf-8")
