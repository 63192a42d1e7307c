"""The short HTML summaries that a notebook shows. Jinja escapes every value in them."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined


@cache
def _environment() -> Environment:
    loader = PackageLoader("covey", "notebook")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def render(template: str, **context: object) -> str:
    return _environment().get_template(f"{template}.html").render(context)
