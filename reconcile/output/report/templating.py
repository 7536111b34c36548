"""Sets up the templates of the pages that are written to files, which all share the report's style sheet."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from reconcile.model.wording import counted


def report_templates(package: str) -> Environment:
    """Return a package's templates, which may include the report's. All text in them is escaped."""
    templates = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(__package__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"number": "{:,}".format, "counted": counted}
    return templates
