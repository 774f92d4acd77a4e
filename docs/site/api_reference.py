"""The site's reference: each public name's NumPy docstring, grouped by task."""

import inspect
import re
import textwrap
from functools import cached_property

import occurrence
from occurrence._analysis.fit.joint_posterior import JointPosterior
from sphinx.ext.napoleon import Config, NumpyDocstring

# A module stands for all of its names. A public name that is in no group fails the build.
GROUPS = {
    "Read a survey": ["read_survey", "read_catalogue", "Survey", "Preview", "DATA"],
    "Estimate a rate": [
        "estimate",
        "Rates",
        "compare_priors",
        "RatesByPrior",
        "Result",
        "Unanswered",
    ],
    "Priors and completeness": ["make_prior", "Prior", "completeness"],
    "Posteriors": ["Posterior", "Difference", "bayes_factor", "DetectionRate"],
    "The method on one page": ["plain"],
    "Fit the luminosity function": [
        "FitBounds",
        "refit",
        "luminosity_function",
        "LuminosityFunction",
        "fit_coverage",
        "FitCoverage",
    ],
    "Shares with no model": [
        "brighter",
        "Brighter",
        "brighter_than",
        "band_coverage",
        "BandCoverage",
    ],
    "Check a rate": [
        "sensitivity",
        "Sensitivity",
        "influence",
        "Influence",
        "check_prior",
        "PriorCheck",
        "self_prior",
        "SelfPrior",
    ],
    "Look for a trend": [
        "fit_relation",
        "Relation",
        "fit_trend",
        "Trend",
        "compare_models",
        "Models",
    ],
    "Plan and simulate": ["plan", "Plan", "FollowUp", "simulate"],
    "Write a notebook": ["Report", "load_survey", "gather", "Sweep"],
    "Errors and warnings": [
        "InputError",
        "SurveyWarning",
        "TableWarning",
        "PriorWarning",
        "AssumptionWarning",
    ],
    "Recompute the paper": ["paper"],
}
RETURNED = "Results that methods return"

# Python keeps no docstring for a constant.
CONSTANTS = {
    "DATA": "The folder of the paper's tables, and of the made-up examples, as a ``pathlib.Path``.",
    "H_ALPHA": "The Hα counts that the paper's discussion uses.",
}
# Users get these from functions, so their own arguments are not shown.
NEVER_CALLED = (
    Exception,
    occurrence.Result,
    occurrence.Survey,
    occurrence.Prior,
    occurrence.FitBounds,
    JointPosterior,
)
NAPOLEON = Config(napoleon_use_ivar=True, napoleon_use_rtype=False)


def definition(thing):
    """The function or class of ours behind a name, or None."""
    if isinstance(thing, cached_property):
        thing = thing.func
    elif isinstance(thing, property):
        thing = thing.fget
    is_code = inspect.isroutine(thing) or inspect.isclass(thing)
    if is_code and (getattr(thing, "__module__", None) or "").startswith("occurrence."):
        return inspect.unwrap(thing)
    return None


def public_parent(kind):
    """The nearest public class that this one extends, or None."""
    for parent in kind.__mro__[1:]:
        if definition(parent) and parent.__name__ in occurrence.__all__:
            return parent
    return None


def members(thing):
    """A class's public methods and properties, but for those shown under its public parent."""
    if not inspect.isclass(thing):
        return {}
    parent = public_parent(thing)
    return {
        name: member
        for name, member in inspect.getmembers(thing, definition)
        if not name.startswith("_") and member is not getattr(parent, name, None)
    }


def with_subclasses(kind):
    yield kind
    for subclass in kind.__subclasses__():
        yield from with_subclasses(subclass)


def returned_classes(public):
    """The classes that reach a user only through another result."""
    kinds = {*with_subclasses(occurrence.Result), *with_subclasses(occurrence.Posterior)}
    ours = [kind for kind in kinds if definition(kind) and kind not in public]
    return sorted(ours, key=lambda kind: kind.__name__)


def grouped():
    """For each group, what it shows, by module and name."""
    listed = {name for names in GROUPS.values() for name in names}
    unlisted = sorted(set(occurrence.__all__) - listed)
    if unlisted:
        raise LookupError(f"Give these a group in docs/site/api_reference.py: {unlisted}")

    groups = {}
    for title, names in GROUPS.items():
        groups[title] = {}
        for name in names:
            thing = getattr(occurrence, name)
            if inspect.ismodule(thing):
                for inner in thing.__all__:
                    groups[title][thing.__name__, inner] = getattr(thing, inner)
            else:
                groups[title]["occurrence", name] = thing

    public = [definition(thing) for group in groups.values() for thing in group.values()]
    groups[RETURNED] = {("", kind.__name__): kind for kind in returned_classes(public)}
    return groups


def documented():
    """All that the reference shows, by module and name."""
    return {key: thing for group in grouped().values() for key, thing in group.items()}


def signature(thing):
    """Names and defaults. The docstring has the types."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, NEVER_CALLED)):
        return ""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(thing).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def docstring(thing):
    """As reStructuredText. A returned type becomes a link, as a parameter's type does."""
    text = str(NumpyDocstring(inspect.getdoc(thing) or "", NAPOLEON))
    return re.sub(r"(?<=:returns: )\*([A-Z]\w+)\*", r":class:`\1`", text)


def directive(kind, head, paragraphs):
    body = textwrap.indent("\n\n".join(paragraphs), "   ")
    return f".. py:{kind}:: {head}\n\n{body}"


def entry(module, name, thing):
    if not definition(thing):
        return directive("data", name, [CONSTANTS[name]])
    if not inspect.isclass(thing):
        return directive("function", name + signature(thing), [docstring(thing)])

    paragraphs = [docstring(thing)]
    parent = public_parent(thing)
    if parent:
        paragraphs.insert(0, f"A kind of :class:`~occurrence.{parent.__name__}`.")
    for member_name, member in members(thing).items():
        kind = "method" if callable(member) else "property"
        paragraphs.append(directive(kind, member_name + signature(member), [docstring(member)]))
    return directive("class", name + signature(thing) if module else name, paragraphs)


def reference():
    """The page's Markdown: a heading for each group, over its entries in reStructuredText."""
    sections = []
    for title, group in grouped().items():
        parts = []
        for name in GROUPS.get(title, ()):
            if inspect.ismodule(getattr(occurrence, name)):
                parts.append(f".. py:module:: occurrence.{name}")
                parts.append(docstring(getattr(occurrence, name)))
        for (module, name), thing in group.items():
            parts.append(f".. py:currentmodule:: {module or None}")
            parts.append(entry(module, name, thing))
        entries = "\n\n".join(parts)
        sections.append(f"\n## {title}\n\n````{{eval-rst}}\n{entries}\n````\n")
    return "".join(sections)
